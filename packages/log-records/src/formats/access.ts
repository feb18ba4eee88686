import { LEVEL_ERROR, LEVEL_INFO, LEVEL_WARN } from "../line-code.ts";
import type { Level } from "../vocabulary/levels.ts";
import { closingQuote, matchAt } from "./characters.ts";
import { type Field, guessField, stringField } from "./field.ts";
import { findPairs } from "./pairs.ts";
import type { Content } from "./parsed-line.ts";

export interface AccessRequest {
  /** `GET /pay HTTP/1.1`, or whatever the client sent. */
  readonly line: string;
  readonly status: string;
  readonly end: number;
}

const STATUS = / (\d{3})(?= |$)/y;

/** Reads `"GET /pay HTTP/1.1" 502` from its opening quote. */
export function readRequest(text: string, start: number): AccessRequest | undefined {
  const quote = closingQuote(text, start);
  const status = matchAt(STATUS, text, quote + 1)?.[1];
  return status ? { line: text.slice(start + 1, quote), status, end: STATUS.lastIndex } : undefined;
}

export function levelOfStatus(status: string): Level {
  return status[0] === "5" ? LEVEL_ERROR : status[0] === "4" ? LEVEL_WARN : LEVEL_INFO;
}

const REQUEST_PARTS = /^([A-Z]+) ([^ ]+)(?: ([^ ]+))?$/;
const BYTES = / (\d+|-)(?= |$)/y;
const QUOTED_FIELDS = ["referrer", "agent"];

/** The common and combined formats. `start` is the position of the request's opening quote. */
export function accessContent(text: string, start: number, request: AccessRequest): Content {
  const timeStart = text.lastIndexOf("[", start);
  const who = text.slice(0, Math.max(timeStart, 0)).trim().split(/ +/);
  const [host, client, , user] =
    who.length < 3 ? [undefined, who[0]] : [who.at(-4), ...who.slice(-3)];
  const [, method, path, protocol] = REQUEST_PARTS.exec(request.line) ?? [];
  const bytes = matchAt(BYTES, text, request.end);

  const fields: Field[] = [];
  const add = (key: string, value: string | undefined, toField = stringField): void => {
    if (value && value !== "-") fields.push(toField(key, value));
  };
  add("client", client);
  add("method", method);
  add("path", path);
  add("status", request.status, guessField);
  add("bytes", bytes?.[1] === "-" ? "0" : bytes?.[1], guessField);
  let position = request.end + (bytes?.[0].length ?? 0);
  for (const key of QUOTED_FIELDS) {
    if (!text.startsWith(' "', position)) break;
    const quote = closingQuote(text, position + 1);
    add(key, text.slice(position + 2, quote).replace(/\\(["\\])/g, "$1"));
    position = quote + 1;
  }
  add("protocol", protocol);
  add("user", user);
  add("host", who.length === 4 ? host : undefined);

  const rest = text.slice(position).trim();
  const pairs = findPairs(rest);
  add("extra", rest.replace(/(?<![^ ])[\w.@-]+=(?:"[^"]*"|[^ ]*) ?|"-" ?/g, "").trim());
  const times = [stringField("time", text.slice(timeStart + 1, start - 2))];
  return { times, message: request.line, fields: [...fields, ...pairs], consumed: [] };
}
