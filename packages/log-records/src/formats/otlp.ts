import { FORMAT_JSON, LEVEL_MASK } from "../line-code.ts";
import { type RoleKeys, SHAPE_KEYS } from "../vocabulary/keys.ts";
import type { Field } from "./field.ts";
import { childrenOf, findField } from "./json.ts";
import { type ParsedLine, wrapContent } from "./parsed-line.ts";
import { type StructuredLine, structuredLine } from "./structured.ts";

const PATH_TO_RECORDS = [SHAPE_KEYS.otlpBatch, "scopeLogs", "logRecords"];

/** OpenTelemetry's file exporter writes a whole batch on a line. The worst record in it speaks for it. */
export function otlpLine(batch: StructuredLine, keys: RoleKeys): ParsedLine | undefined {
  if (batch.levelField) return undefined;
  let objects: (readonly Field[])[] = [batch.fields];
  for (const name of PATH_TO_RECORDS) {
    const lists = objects.flatMap((fields) => findField(fields, name) ?? []);
    objects = lists.flatMap(childrenOf).map(childrenOf);
  }
  const records = objects.map((fields) => structuredLine([...fields], FORMAT_JSON, keys));
  if (records.length === 0) return undefined;
  const worst = records.reduce((a, b) => ((b.code & LEVEL_MASK) > (a.code & LEVEL_MASK) ? b : a));
  return {
    code: worst.code,
    content: () => wrapContent(worst.content(), { fields: batch.fields }),
  };
}
