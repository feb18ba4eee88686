// Reads the fenced blocks of the manual's pages. docs/development.md says what each kind means.

import { readdirSync, readFileSync } from "node:fs";
import { ROOT } from "./tools.ts";

export const PAGES = [
  "README.md",
  "examples/README.md",
  ...readdirSync(`${ROOT}docs`)
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const readPage = (page) => readFileSync(ROOT + page, "utf8");

export function blocksOf(page) {
  const found = readPage(page).matchAll(/^( *)```(\w*)(.*)\n([\s\S]*?)^\1```$/gm);
  return Array.from(found, ([, indent, language, words, body]) => ({
    language,
    needsRoot: /\broot\b/.test(words),
    varies: /\bvaries\b/.test(words),
    file: /\bfile=(\S+)/.exec(words)?.[1],
    text: body.replace(new RegExp(`^${indent}`, "gm"), ""),
  }));
}

/** A command goes on after a line that ends in \ or |, and in lines that start with "> ". */
export function commandsOf({ text }) {
  return text
    .split(/^\$ /m)
    .slice(1)
    .map((part) => {
      const [typed] = /^(?:.*[\\|]\n)*.*\n(?:>(?: .*)?\n)*/.exec(part);
      return { command: typed.replace(/^> ?/gm, "").trimEnd(), shown: part.slice(typed.length) };
    });
}

export const trimEnds = (text) => text.replace(/[ \t]+$/gm, "").replace(/\n*$/, "");

/** A line of "..." stands for any lines, and "…" for any text in a line. */
export function patternOf(shown, varies) {
  const lines = trimEnds(shown)
    .split("\n")
    .map((line) => {
      if (line.trim() === "...") return "(?:.*\\n)*?";
      const exact = line.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replaceAll("…", ".*");
      const loose = exact.replace(/\d+(?:(?:,|\\\.)\d+)*/g, "\\d[\\d.,]*").replace(/ +/g, " +");
      return `${varies ? loose : exact}\\n`;
    });
  return new RegExp(`^${lines.join("")}$`);
}
