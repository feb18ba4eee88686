import { choice, option } from "@pipewright/cli-kit";
import { DATE_ORDERS } from "../time/clock.ts";
import { parseEncoding } from "./encoding.ts";

/** For any tool that reads people's files, logs or not. */
export const readingFlags = {
  encoding: option(
    { name: "NAME", parse: parseEncoding },
    {
      help: "The input's encoding, such as windows-1252, when it is not UTF-8 or UTF-16",
    },
  ),
  dateOrder: option(choice("ORDER", DATE_ORDERS), {
    help: "How to read a date like 01/02/26: mdy, dmy or ymd",
  }),
};
