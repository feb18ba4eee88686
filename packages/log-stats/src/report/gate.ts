// --fail-if

import { listChoices, parseDuration, reject, suggest } from "@pipewright/cli-kit";
import {
  buildValueTest,
  type Comparison,
  type Condition,
  levelOfWord,
  literalReaders,
} from "@pipewright/log-records";
import type { StatsOptions } from "../flags.ts";
import { LEVEL_ORDER } from "../summary/record-totals.ts";
import { PATTERNS_OFF, type SummarySettings } from "../summary/settings.ts";
import type { Report } from "./report.ts";

type FieldKind = "number" | "time" | "level" | "text" | "object" | readonly string[];
/** The fields of an object. Those of a list are under `0`. */
interface Schema {
  readonly [name: string]: FieldKind | Schema;
}

function numbers(names: string): Schema {
  return Object.fromEntries(names.split(" ").map((name) => [name, "number"]));
}

const TRUTH = ["true", "false"];
const FIGURES = numbers("count min max sum mean stddev p50 p95 p99");
const SPAN: Schema = { first: "time", last: "time" };
const TOTALS = {
  ...numbers("records error_rate"),
  levels: numbers(LEVEL_ORDER.join(" ")),
  duration_ms: FIGURES,
};
const PATTERN: Schema = {
  level: "level",
  pattern: "text",
  count: "number",
  example: "text",
  ...SPAN,
};
const CAUSES: Schema = { 0: { field: "text", value: "text", ...numbers("share share_elsewhere") } };
const BUCKET: Schema = {
  start: "time",
  ...numbers("records errors"),
  anomaly: TRUTH,
  filled: TRUTH,
  duration_ms: FIGURES,
  patterns: { 0: { pattern: "text", count: "number" } },
};
const BUCKETS: Schema = {
  anomalies: "number",
  gaps: { 0: { from: "time", to: "time" } },
  trend: ["increasing", "decreasing", "stable"],
};
const BASELINE = numbers(
  "records error_rate error_rate_change mean_duration_ms mean_duration_change_ms welch_t new_patterns",
);
const FLAGS_NEEDED: readonly (readonly [RegExp, string])[] = [
  [/^(?:buckets|anomalies|gaps|trend)\b/, "--bucket"],
  [/^groups\b/, "--by"],
  [/^values\b/, "--value with that field"],
  [/^baseline\b|\.new$/, "--baseline"],
];

function schemaOf({ by, value, bucket }: SummarySettings, hasBaseline: boolean): Schema {
  const each = (names: readonly string[], kind: FieldKind | Schema): Schema =>
    Object.fromEntries(names.map((name) => [name, kind]));
  const patterns = { 0: { ...PATTERN, ...(hasBaseline && { new: TRUTH }) } };
  return {
    ...TOTALS,
    ...SPAN,
    slow: numbers("threshold_ms count"),
    distinct_patterns: "number",
    patterns,
    causes: { errors: CAUSES, slow: CAUSES },
    folded: {
      patterns: numbers("records"),
      groups: TOTALS,
      buckets: numbers("width_ms"),
      bucket_details: numbers("buckets"),
    },
    ...(by.length > 0 && { groups: { 0: { ...TOTALS, key: each(by, "text") } } }),
    ...(value.length > 0 && { values: each(value, FIGURES) }),
    ...(bucket !== undefined && {
      ...BUCKETS,
      buckets: { 0: { ...BUCKET, values: each(value, FIGURES) } },
    }),
    ...(hasBaseline && { baseline: { ...BASELINE, patterns } }),
  };
}

interface ReportField {
  readonly path: readonly string[];
  readonly kind: FieldKind;
}

function listFields(schema: Schema, above: readonly string[] = []): ReportField[] {
  return Object.entries(schema).flatMap(([name, inner]) => {
    const path = [...above, name];
    return typeof inner === "string" || Array.isArray(inner)
      ? [{ path, kind: inner }]
      : [{ path, kind: "object" }, ...listFields(inner as Schema, path)];
  });
}

const ANY_SETTINGS: SummarySettings = { threshold: 0, patterns: 0, by: [], value: [], bucket: 1 };

type ReportTest = (report: Report) => boolean;

/**
 * Gives the expressions that are true of a report. A wrong one is refused here, at once.
 * Without `settings`, only what no settings could make right is refused.
 */
export function compileGate(
  options: StatsOptions,
  settings: SummarySettings | undefined,
): (report: Report) => string[] {
  if (options.failIf.length === 0) return () => [];
  const known = listFields(schemaOf(settings ?? ANY_SETTINGS, options.baseline !== undefined));
  const fields = new Map(known.map((field) => [field.path.join("."), field]));
  const readers = { ...literalReaders(options), durationUnitMs: 1 };

  const find = (name: string): { kind: FieldKind; read(report: Report): unknown } => {
    const [, list, index] =
      /^((?:baseline\.)?(?:patterns|groups|buckets|gaps|causes\.\w+)\.)(\d+)\b/.exec(name) ?? [];
    const field = fields.get(list ? `${list}0${name.slice(`${list}${index}`.length)}` : name);
    if (!field) return refuse(name, fields);
    if (options.combine && name.startsWith("causes"))
      reject(`--fail-if: "${name}" says nothing with --combine`);
    if (
      settings?.patterns === PATTERNS_OFF &&
      /(?:^|[._])patterns\b/.test(name) &&
      !name.startsWith("values.")
    )
      reject(`--fail-if: "${name}" says nothing with --patterns off`);
    if (list?.endsWith("patterns.") && Number(index) >= options.top)
      reject(`--fail-if: "${name}" lies past --top ${options.top}`);
    const path = index ? field.path.with(field.path.indexOf("0"), index) : field.path;
    const read = (report: Report): unknown =>
      path.reduce<unknown>(
        (inner, key) => (inner as Record<string, unknown> | null)?.[key],
        report,
      );
    return { kind: field.kind, read };
  };

  const compile = (condition: Condition): ReportTest => {
    if (condition.type === "not") {
      const test = compile(condition.operand);
      return (report) => !test(report);
    }
    if ("operands" in condition) {
      const tests = condition.operands.map(compile);
      return (report) => tests[condition.type === "and" ? "every" : "some"]((test) => test(report));
    }
    if (!settings && /^(?:values|groups|buckets\.\d+\.values)\b/.test(condition.field))
      return () => false;
    const { kind, read } = find(condition.field);
    if (condition.type === "exists") return (report) => (read(report) ?? null) !== null;
    checkLiterals(condition, kind);
    const field = kind === "time" || kind === "level" ? kind : "value_ms";
    const { text, number } = buildValueTest({ ...condition, field }, readers);
    return (report) => {
      const value = read(report) ?? undefined;
      if (value === undefined) return false;
      if (text) return text(String(value));
      return (
        number?.(kind === "time" ? Date.parse(String(value)) : levelOfWord(String(value))) ?? false
      );
    };
  };

  const gates = options.failIf.map(({ source, condition }) => ({
    source,
    test: compile(condition),
  }));
  return (report) => gates.filter(({ test }) => test(report)).map(({ source }) => source);
}

function refuse(name: string, fields: ReadonlyMap<string, ReportField>): never {
  const isAbsent = !fields.has(name.split(".")[0] ?? "") || /^values\.|\.new$/.test(name);
  const flag = isAbsent && FLAGS_NEEDED.find(([pattern]) => pattern.test(name))?.[1];
  const names = [...fields.keys()];
  const ending = names.find((known) => known.endsWith(`.${name}`));
  const hint = ending ? `; did you mean ${ending}?` : suggest(name, names);
  return reject(
    `--fail-if: the report has no field "${name}"${hint || (flag ? `; it comes with ${flag}` : "; -o json shows its fields")}`,
  );
}

/** In --where, anything that is no number compares as text. Here that would be a gate that never shuts. */
function checkLiterals({ field, operator, literals }: Comparison, kind: FieldKind): void {
  if (kind === "object")
    reject(`--fail-if: "${field}" has several parts; name one of them, as -o json shows it`);
  for (const { text, fail } of operator === "~" ? [] : literals) {
    const isNumber = /^-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i.test(text);
    const isDuration =
      /_ms|(?:^|\.)values\./.test(field) &&
      !field.endsWith(".count") &&
      parseDuration(text) !== undefined;
    if (kind === "number" && !isNumber && !isDuration)
      fail(`"${text}" is not a number${text.endsWith("%") ? "; write 5% as 0.05" : ""}`);
    if (Array.isArray(kind) && !kind.includes(text))
      fail(`${field} is ${listChoices(kind)}, never "${text}"`);
  }
}
