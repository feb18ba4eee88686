import { parseJsonObject, reject, type ValueType } from "@pipewright/cli-kit";

const NAME = /\s*(?:"((?:[^"]|"")+)"\s*|([^,]+))(?:,(?!$)|$)/gy;
const SIDE = '\\s*(?:"((?:[^"]|"")+)"\\s*|([^,:]+))';
const PAIR = new RegExp(`${SIDE}:${SIDE}(?:,\\s*|$)`, "gy");

const nameOf = (quoted: string | undefined, bare = ""): string =>
  quoted?.replaceAll('""', '"') ?? bare.trim();

/** Undefined unless the matches make up the whole text. */
function matchesOf(pattern: RegExp, text: string): RegExpMatchArray[] | undefined {
  const found = [...text.matchAll(pattern)];
  return text && found.map(([whole]) => whole).join("") === text ? found : undefined;
}

export const columnNames: ValueType<string[]> = {
  name: "NAMES",
  parse: (text) =>
    matchesOf(NAME, text)?.map(([, quoted, bare]) => nameOf(quoted, bare)) ??
    reject(`"${text}" is not a list of columns; write it like id,note`),
};

export const columnMapping: ValueType<[from: string, to: string][]> = {
  name: "MAPPING",
  parse(text) {
    const pairs: [string, unknown][] | undefined = text.trim().startsWith("{")
      ? Object.entries(parseJsonObject(text) ?? {})
      : matchesOf(PAIR, text)?.map(([, a, b, c, d]) => [nameOf(a, b), nameOf(c, d)]);
    const named = pairs?.filter((pair): pair is [string, string] => typeof pair[1] === "string");
    return named?.length && named.length === pairs?.length
      ? named
      : reject(`"${text}" is not a mapping; write it like day:at,temp:celsius or {"day":"at"}`);
  },
};
