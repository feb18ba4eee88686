import type { DirectSink } from "../collecting/collector.ts";
import type { LineBatch } from "../records/line-batch.ts";
import type { KernelColumns } from "../templates/columns.ts";
import { stringField } from "../text/field.ts";
import { childrenOf } from "../text/json.ts";
import { JsonLinePrinter } from "./line-printer.ts";
import type { Row } from "./row.ts";

/** Makes a record's row from the JSON that the kernel prints, which is quicker than the grammar. */
export class RowLinePrinter implements DirectSink {
  private readonly printer: JsonLinePrinter;
  private json = "";

  constructor(
    private readonly print: (row: Row) => void,
    columns: KernelColumns,
    private readonly withFilename = false,
  ) {
    const bytes = (output: Buffer, start?: number, end?: number): void => {
      this.json = output.toString("utf8", start, end);
    };
    this.printer = new JsonLinePrinter({ bytes }, columns);
  }

  take(batch: LineBatch, index: number): boolean {
    if (!this.printer.take(batch, index)) return false;
    this.printer.pass();
    // Inside a nested value, such an escape may be the kernel's and not the log's.
    if (/\\u00[7-9]/.test(this.json)) return false;
    const fields = childrenOf({ key: "", text: this.json.trimEnd(), type: "nested" });
    // The record's own `file` must get another name.
    if (this.withFilename && fields.some(({ key }) => key.startsWith("file"))) return false;
    const row: Row = new Map();
    for (const field of fields) {
      const isMissing =
        field.type === "literal" && (field.key === "time" || field.key === "message");
      row.set(field.key, isMissing ? undefined : field);
      if (field.key === "message" && this.withFilename)
        row.set("file", stringField("file", batch.origin.name));
    }
    this.print(row);
    return true;
  }

  flush(): void {
    this.printer.flush();
  }
}
