// The two fast paths that a regex cannot do: JSON lines to CSV, and CSV to COPY's binary format. Each
// gives up at anything unusual, and leaves it to the readers in TypeScript.

export { configure, encode } from "./binary-rows";
export { addKey } from "./json-keys";
export { configureJson, transcode, unknownKey } from "./json-rows";
