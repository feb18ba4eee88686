import { escapeControls } from "./terminal.ts";

/** HTML that is safe to put in a page. Only `html` makes it. */
class Markup {
  constructor(readonly source: string) {}
}

export type { Markup };

type Part = string | number | Markup | false | undefined | readonly Part[];

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

function render(part: Part): string {
  if (part instanceof Markup) return part.source;
  if (typeof part === "object") return part.map(render).join("");
  if (part === false || part === undefined) return "";
  return escapeControls(String(part)).replace(/[&<>"']/g, (sign) => ENTITIES[sign] ?? sign);
}

/** A template in which every value is escaped, unless it is markup already. */
export function html(literals: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(literals.map((literal, index) => literal + render(parts[index])).join(""));
}
