import { file, folder, type Options, option, repeated, text, toggle } from "@pipewright/cli-kit";
import { parseEncoding } from "./text/encoding.ts";

/** For any tool that reads people's files, logs or not. */
export const encodingFlag = option(
  { name: "NAME", parse: parseEncoding },
  { help: "The input's encoding, such as windows-1252, when it is not UTF-8 or UTF-16" },
);

/** Where logs come from, beside the operands. */
export const sourceFlags = {
  follow: toggle({
    short: "f",
    help: "Keep reading as logs grow, through rotation and truncation",
  }),
  cursor: option(file, {
    help: "Read only the lines that are new since the last run, which FILE remembers",
  }),
  journal: toggle({ help: "Read the system's journal" }),
  journalDir: option(folder, { help: "Read the journal in this folder" }),
  unit: repeated(text("NAME"), { help: "Read only this unit's entries of the journal" }),
  encoding: encodingFlag,
};

export type SourceOptions = Options<typeof sourceFlags>;

export function readsJournal({ journal, journalDir, unit }: Partial<SourceOptions>): boolean {
  return journal === true || journalDir !== undefined || Boolean(unit?.length);
}
