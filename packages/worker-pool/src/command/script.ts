// Turns the placeholders of --shell into references to variables. The values never become part of
// the script, so a wrong guess about the quoting could split a word, and could never run one.

import { reject } from "@pipewright/cli-kit";
import type { Placeholder, Placeholders } from "./placeholders.ts";

export type Quoting = "bare" | "double" | "single" | "arithmetic" | "here-document";

export interface Reference {
  readonly placeholder: Placeholder;
  readonly quoting: Quoting;
  readonly start: number;
  readonly end: number;
}

const CASE = /(?<=(?:^|[\n;&|({]|\b(?:do|then|else))[ \t]*)case(?=\s)/y;
const ESAC = /(?<=[\n;][ \t]*)esac\b/y;
const HERE_DOCUMENT = /<<(-?)[ \t]*((?:"[^"]*"|'[^']*'|\\.|[^\s;&|<>()"'\\])+)/y;

const ARITHMETIC_COMMAND = /\(\((?=[^()]*(?:\([^()]*\)[^()]*)*\)\))/y;
const VARIABLE = /\$\w+/y;
/** This stands in `code` for a character that is only text, or part of a placeholder. */
const TEXT_MARK = "\ue000";

export interface Script {
  readonly text: string;
  readonly parts: readonly (string | Reference)[];
  /** The script with only what the shell reads as syntax. */
  readonly code: string;
}

export function readScript(script: string, placeholders: Placeholders): Script {
  return new ScriptReader(script, placeholders).readAll();
}

class ScriptReader {
  private readonly parts: (string | Reference)[] = [];
  private readonly code: string[];
  private position = 0;
  private literalStart = 0;
  /** Those whose bodies start on the next line. */
  private hereDocuments: { word: string; stripsTabs: boolean }[] = [];

  constructor(
    private readonly script: string,
    private readonly placeholders: Placeholders,
  ) {
    this.code = script.split("");
  }

  readAll(): Script {
    this.read("bare", undefined);
    return {
      text: this.script,
      parts: [...this.parts, this.script.slice(this.literalStart)],
      code: this.code.join(""),
    };
  }

  /** Reads up to and over `closer`, or else to `end`. */
  private read(
    quoting: Quoting,
    closer: string | RegExp | undefined,
    end = this.script.length,
  ): void {
    while (this.position < end) {
      if (this.takePlaceholder(quoting)) continue;
      if (
        closer !== undefined &&
        (typeof closer === "string" ? this.take(closer) : this.takeMatch(closer))
      )
        return;
      const isSpecial = quoting !== "single" && (this.readExpansion() || this.readSyntax(quoting));
      if (!isSpecial) this.passTo(this.position + 1, quoting === "bare" ? undefined : TEXT_MARK);
    }
  }

  private passTo(end: number, mark: string | undefined): void {
    if (mark) this.code.fill(mark, this.position, end);
    this.position = end;
  }

  private take(text: string): boolean {
    const isNext = this.script.startsWith(text, this.position);
    if (isNext) this.position += text.length;
    return isNext;
  }

  private takeMatch(pattern: RegExp): boolean {
    pattern.lastIndex = this.position;
    return this.take(pattern.exec(this.script)?.[0] ?? "\0");
  }

  private readBackquotes(): void {
    const [start, parts] = [this.position, this.parts.length];
    this.read("bare", "`");
    if (this.parts.length > parts && this.script.slice(start, this.position).includes('\\"'))
      reject('--shell: shells differ on \\" between backquotes; write $(...) instead');
  }

  private takePlaceholder(quoting: Quoting): boolean {
    const found = this.placeholders.at(this.script, this.position);
    if (!found) return false;
    const { placeholder, end } = found;
    const start = this.position;
    this.parts.push(this.script.slice(this.literalStart, start), {
      placeholder,
      quoting,
      start,
      end,
    });
    this.passTo(end, TEXT_MARK);
    this.literalStart = end;
    return true;
  }

  /** What the shell acts on everywhere but in single quotes. */
  private readExpansion(): boolean {
    if (this.take("\\")) this.passTo(this.position + 1, TEXT_MARK);
    else if (this.take("$((")) this.read("arithmetic", "))");
    else if (this.take("$(")) this.read("bare", ")");
    else if (this.take("`")) this.readBackquotes();
    else if (this.take("${")) this.skipBraces();
    else return this.take("$$") || this.takeVariable();
    return true;
  }

  /** With -I, a placeholder may start within its name. */
  private takeVariable(): boolean {
    VARIABLE.lastIndex = this.position;
    const [name = ""] = VARIABLE.exec(this.script) ?? [];
    return name !== "" && this.placeholders.split(name).length === 1 && this.take(name);
  }

  private readSyntax(quoting: Quoting): boolean {
    if (quoting !== "bare" && quoting !== "arithmetic") return false;
    if (quoting === "bare" && this.takeMatch(ARITHMETIC_COMMAND)) this.read("arithmetic", "))");
    else if (this.take("(")) this.read(quoting, ")");
    // Its patterns end in a bracket that closes nothing.
    else if (quoting === "bare" && this.takeMatch(CASE)) this.read("bare", ESAC);
    else if (quoting !== "bare") return false;
    else if (this.take("'")) this.read("single", "'");
    else if (this.take('"')) this.read("double", '"');
    else if (this.take("\n")) this.readHereDocuments();
    else return this.skipComment() || this.take("<<<") || this.noteHereDocument();
    return true;
  }

  private skipBraces(): void {
    for (let depth = 1; depth > 0 && this.position < this.script.length; this.position++) {
      const character = this.script[this.position];
      if (character === "\\") this.position++;
      else depth += character === "{" ? 1 : character === "}" ? -1 : 0;
    }
  }

  private skipComment(): boolean {
    const { script, position } = this;
    if (script[position] !== "#" || !/[\s;&|(]/.test(script[position - 1] ?? " ")) return false;
    this.passTo(this.lineEnd(position), TEXT_MARK);
    return true;
  }

  private lineEnd(from: number): number {
    const end = this.script.indexOf("\n", from);
    return end < 0 ? this.script.length : end;
  }

  private noteHereDocument(): boolean {
    HERE_DOCUMENT.lastIndex = this.position;
    const [, dash, word] = HERE_DOCUMENT.exec(this.script) ?? [];
    if (word === undefined) return false;
    this.hereDocuments.push({ word, stripsTabs: dash === "-" });
    this.position = HERE_DOCUMENT.lastIndex;
    return true;
  }

  private readHereDocuments(): void {
    const { script } = this;
    for (const { word, stripsTabs } of this.hereDocuments.splice(0)) {
      const marker = word.replace(/["'\\]/g, "");
      const isMarker = (line: string): boolean =>
        (stripsTabs ? line.replace(/^\t+/, "") : line) === marker;
      let end = this.position;
      while (end < script.length && !isMarker(script.slice(end, this.lineEnd(end))))
        end = this.lineEnd(end) + 1;
      if (marker === word) this.read("here-document", undefined, end);
      else if (this.placeholders.split(script.slice(this.position, end)).length > 1)
        reject(
          `--shell: nothing is expanded in a here-document with a quoted marker; write <<${marker}`,
        );
      this.passTo(this.lineEnd(end), TEXT_MARK);
      this.position++;
    }
  }
}
