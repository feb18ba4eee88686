const NO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}]/u;
/** Asks for the picture form of the character before it, which takes two columns. */
const EMOJI_SELECTOR = "\ufe0f";
const ELLIPSIS = "...";

/** Fits text to the columns of a terminal. It must have no control characters. */
export class TextWidth {
  constructor(private readonly ofCodePoint: (codePoint: number) => number) {}

  of(text: string): number {
    let width = 0;
    for (const character of text) width += this.ofCharacter(character);
    return width;
  }

  cut(text: string, columns: number): string {
    return this.of(text) <= columns ? text : this.start(text, columns - ELLIPSIS.length) + ELLIPSIS;
  }

  pad(text: string, columns: number): string {
    return text + " ".repeat(Math.max(0, columns - this.of(text)));
  }

  /** Breaks at spaces where it can. What does not fit in `mostLines` is cut. */
  wrap(text: string, columns: number, mostLines = Infinity): string[] {
    const lines: string[] = [];
    let rest = text;
    while (lines.length < mostLines - 1 && this.of(rest) > columns) {
      const fitting = this.start(rest, columns).length;
      const space = rest.lastIndexOf(" ", fitting);
      const end = space > fitting / 2 ? space : fitting;
      lines.push(rest.slice(0, end));
      rest = rest.slice(end).trimStart();
    }
    return [...lines, this.cut(rest, columns)];
  }

  private start(text: string, columns: number): string {
    let [start, width] = ["", 0];
    for (const character of text) {
      width += this.ofCharacter(character);
      if (width > columns) break;
      start += character;
    }
    return start;
  }

  private ofCharacter(character: string): number {
    if (character < "\x80" || character === EMOJI_SELECTOR) return 1;
    return NO_WIDTH.test(character) ? 0 : this.ofCodePoint(character.codePointAt(0) ?? 0);
  }
}
