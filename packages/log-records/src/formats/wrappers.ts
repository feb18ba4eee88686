import { FORMAT_JSON } from "../line-code.ts";
import { type RoleKeys, SHAPE_KEYS } from "../vocabulary/keys.ts";
import { levelOfWord } from "../vocabulary/levels.ts";
import { stripColors } from "./characters.ts";
import { type Field, stringField } from "./field.ts";
import { readObject } from "./json.ts";
import { structuredLine } from "./structured.ts";

/** A line with its container's wrapping taken off. */
export interface Unwrapped {
  readonly text: string;
  /** Names the container and its output. Empty for a line that has no wrapper. */
  readonly stream: string;
  /** The text goes on in the stream's next line. */
  readonly isPartial: boolean;
  /** The text cannot be found in the line's bytes as it stands. */
  readonly isDisguised: boolean;
  readonly fields: readonly Field[];
  readonly times: readonly Field[];
}

/** The fields that a prefix adds to a record. */
export const WRAPPER_FIELDS: ReadonlySet<string> = new Set(["container", "stream"]);

/** Drops the line end, and what `cat` and copytruncate leave at the start of a line. */
export function trimLine(line: string): string {
  let [start, end] = [0, line.length];
  while (line[start] === "\0" || line[start] === "\ufeff") start++;
  while (line[end - 1] === "\n" || line[end - 1] === "\r") end--;
  return line.slice(start, end);
}

const COMPOSE_PREFIX = /^([A-Za-z][\w.@-]*) +\|(?: |$)/;
const KUBECTL_PREFIX = /^\[pod\/([^\] ]+)\](?: |$)/;
const CRI_PREFIX = /^(\d{4}-[\d:.,TZ+/-]{15,40}) (stdout|stderr) ([PF])(?::[^ ]*)?(?: |$)/;
const DOCKER_KEY = `"${SHAPE_KEYS.dockerStream}"`;
/** Docker cuts a line at 16 KB, and marks that only by leaving out the newline. */
const DOCKER_CHUNK_BYTES = 16_000;

export function unwrap(line: string, keys: RoleKeys): Unwrapped {
  const bare = trimLine(stripColors(line));
  const prefix = KUBECTL_PREFIX.exec(bare) ?? COMPOSE_PREFIX.exec(bare);
  const container = prefix?.[1] && !levelOfWord(prefix[1]) ? prefix[1] : "";
  const text = container ? bare.slice(prefix?.[0].length) : bare;
  const outer: Unwrapped = {
    text,
    stream: container && `${container} `,
    isPartial: false,
    isDisguised: line.includes("\x1b"),
    fields: container ? [stringField("container", container)] : [],
    times: [],
  };
  return unwrapCri(outer) ?? unwrapDocker(outer, keys) ?? outer;
}

function unwrapCri(outer: Unwrapped): Unwrapped | undefined {
  const [prefix, time = "", output = "", tag] = CRI_PREFIX.exec(outer.text) ?? [];
  if (!prefix) return undefined;
  return {
    text: outer.text.slice(prefix.length),
    stream: outer.stream + output,
    isPartial: tag === "P",
    isDisguised: outer.isDisguised || tag === "P",
    fields: [...outer.fields, stringField("stream", output)],
    times: [stringField("time", time)],
  };
}

function unwrapDocker(outer: Unwrapped, keys: RoleKeys): Unwrapped | undefined {
  if (outer.text[0] !== "{" || !outer.text.includes(DOCKER_KEY)) return undefined;
  const fields = readObject(outer.text) ?? [];
  const log = fields.find(({ key }) => key === SHAPE_KEYS.dockerLine);
  const output = fields.find(({ key }) => key === SHAPE_KEYS.dockerStream)?.text;
  if (log?.type !== "string" || (output !== "stdout" && output !== "stderr")) return undefined;
  const entry = structuredLine(fields, FORMAT_JSON, keys);
  if (entry.levelField) return undefined;
  return {
    text: trimLine(stripColors(log.text)),
    stream: outer.stream + output,
    isPartial: !log.text.endsWith("\n") && Buffer.byteLength(log.text) >= DOCKER_CHUNK_BYTES,
    isDisguised: true,
    fields: [...outer.fields, ...fields.filter((field) => field !== log && field.key !== "time")],
    times: entry.content().times,
  };
}

/** Makes whole lines of those that a container runtime cut into pieces. */
export function joinPartials(pieces: readonly Unwrapped[]): Unwrapped[] {
  const lines: Unwrapped[] = [];
  for (const piece of pieces) {
    const last = lines.at(-1);
    if (!last?.isPartial) lines.push(piece);
    else
      lines[lines.length - 1] = {
        ...last,
        text: last.text + piece.text,
        isPartial: piece.isPartial,
      };
  }
  return lines;
}
