import { escapeControls } from "@pipewright/cli-kit";

/** JSON leaves C1 controls and direction marks as they are, and a terminal would obey them. */
function stringify(value: unknown): string {
  return escapeControls(JSON.stringify(value), (hex) => `\\u${hex.padStart(4, "0")}`);
}

/** One line. */
export function* printJson(object: object): Generator<string> {
  yield* piecesOf(object, 2);
  yield "\n";
}

/** Objects are taken apart to this depth, and lists that lie there into their items. */
function* piecesOf(value: unknown, depth: number): Generator<string> {
  if (Array.isArray(value) && value.length > 0) {
    for (const [index, item] of value.entries())
      yield `${index === 0 ? "[" : ","}${stringify(item)}`;
    yield "]";
  } else if (depth > 0 && value && typeof value === "object" && Object.keys(value).length > 0) {
    for (const [index, [key, inner]] of Object.entries(value).entries()) {
      yield `${index === 0 ? "{" : ","}${stringify(key)}:`;
      yield* piecesOf(inner, depth - 1);
    }
    yield "}";
  } else {
    yield stringify(value);
  }
}
