import { stringifyForTerminal as stringify } from "@pipewright/cli-kit";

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
