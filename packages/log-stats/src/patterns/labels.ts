import { escapeControls, type Output, SpillBuffer } from "@pipewright/cli-kit";
import type { Shape, ShapeTable } from "./shape-table.ts";

/** For --label. A pattern is not final before the end, so each record's shape waits in a spool. */
export class RecordLabeller {
  private readonly spool = new SpillBuffer();

  add({ level, text }: Shape): void {
    this.spool.add(`${level}${text}\n`);
  }

  async print(table: ShapeTable, out: Output): Promise<void> {
    const labels = new Map<Shape | undefined, string>();
    for (const { text, shapes } of table.patterns())
      for (const shape of shapes) labels.set(shape, escapeControls(text));

    const decoder = new TextDecoder();
    let rest = "";
    for (const chunk of this.spool.read()) {
      const lines = (rest + decoder.decode(chunk, { stream: true })).split("\n");
      rest = lines.pop() ?? "";
      for (const line of lines) {
        const text = line.slice(1);
        // A shape that was folded away is its own pattern.
        out.text(`${labels.get(table.find(Number(line[0]), text)) ?? escapeControls(text)}\n`);
      }
      await out.ready();
    }
  }
}
