export { COMPLETIONS } from "./completions.ts";
export { listEntries } from "./entries.ts";
export { renderManPage } from "./man-page.ts";
