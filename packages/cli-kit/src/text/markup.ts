import { escapeControls } from "./terminal.ts";

/** HTML that is safe to put in a page. Only `html` makes it. */
class Html {
  constructor(readonly source: string) {}
}

export type { Html };

type HtmlPart = string | number | Html | false | undefined | readonly HtmlPart[];

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

function render(part: HtmlPart): string {
  if (part instanceof Html) return part.source;
  if (typeof part === "object") return part.map(render).join("");
  if (part === false || part === undefined) return "";
  return escapeControls(String(part)).replace(/[&<>"']/g, (sign) => ENTITIES[sign] ?? sign);
}

/** A template in which every value is escaped, unless it is markup already. */
export function html(literals: TemplateStringsArray, ...parts: HtmlPart[]): Html {
  return new Html(literals.map((literal, index) => literal + render(parts[index])).join(""));
}
