export { COMPLETIONS } from "./completions.ts";
export { listFlagDocs } from "./flag-docs.ts";
export { renderManPage } from "./man-page.ts";
