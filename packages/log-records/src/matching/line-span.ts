import { isBlank, stripColors, toBytes, toText, unescapeBytes } from "../text/characters.ts";
import { type Field, fieldOf } from "../text/field.ts";
import { VALUE_QUOTED, VALUE_TEXT, VALUE_TRIMMED, VALUE_TYPE_MASK } from "../text/syntax-codes.ts";
import { Line, type LinePosition, LineText } from "./line.ts";

/** A stretch of a line. Where it lies can go into a template; what it holds is read only by `open`. */
export class LineSpan {
  private copy: Line | undefined;

  /** With no `last`, it runs to the end of the line. `flags` are a VALUE type and VALUE_TRIMMED. */
  constructor(
    readonly line: Line,
    readonly start: number,
    private last: LinePosition | undefined,
    readonly flags = VALUE_TEXT,
  ) {}

  static between(line: Line, start: number, end: number, flags = VALUE_TEXT): LineSpan {
    return new LineSpan(line, start, { line, at: end }, flags);
  }

  /** Text that is the same for all lines of a template. */
  static constant(text: string, flags = VALUE_TEXT): LineSpan {
    const bytes = toBytes(text);
    return LineSpan.between(Line.of(`${bytes}\n`), 0, bytes.length, flags);
  }

  get end(): LinePosition {
    this.last ??= this.line.end(this.start);
    return this.last;
  }

  get type(): number {
    return this.flags & VALUE_TYPE_MASK;
  }

  /** As they stand in the line. No answer of the grammar may rest on them. */
  get bytes(): string {
    const { text } = this.line.source;
    let [start, end] = [this.start, this.end.at];
    if (this.flags & VALUE_TRIMMED) {
      while (start < end && isBlank(text[start])) start++;
      while (start < end && isBlank(text[end - 1])) end--;
    }
    return text.slice(start, end);
  }

  toField(key: string): Field {
    return fieldOf(key, toText(this.bytes), this.type);
  }

  /** A copy of the value as a line of its own, without its escapes and the colours among them. */
  open(): Line {
    if (this.copy) return this.copy;
    const { line, start, end } = this;
    const raw = line.source.text.slice(start, end.at);
    const hasEscapes = this.type === VALUE_QUOTED;
    const plain = hasEscapes ? unescapeBytes(raw) : raw;
    const text = `${plain.length < raw.length ? stripColors(plain) : plain}\n`;
    const source = new LineText(text, line.source.trace, line.source.pull);
    const { chain } = end.line;
    this.copy = chain
      ? line.moved(
          start,
          (from) => ({ type: "copy", from, to: { chain, at: end.at }, hasEscapes }),
          0,
          source,
        )
      : new Line(source);
    return this.copy;
  }
}
