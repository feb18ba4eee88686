// The server reads every value. These are the few that it would misread in silence.

import type { Column } from "../database/table.ts";
import type { LoadOptions } from "../flags.ts";
import { isText, shown } from "./bytes.ts";
import { droppedFrom, timeTypeOf } from "./time-types.ts";
import type { UnreadBytes } from "./unread-bytes.ts";

const OPEN_DATE =
  /(?<![\w:./-])\d\d?([/. -]) ?(?:\d\d? ?\1 ?(?:\d{4}|\d\d?)|[a-z]{3,9}\1\d\d)(?![\d:])/i;
/** A space, an apostrophe, or a no-break, thin or narrow space, as UTF-8. */
const GAP = " |'|\\xc2\\xa0|\\xe2\\x80[\\x89\\xaf\\x99]";
const spelled = (thousands: string, mark: string): RegExp =>
  new RegExp(
    `^ *(?! )([-+]?)([1-9]\\d{0,2}(?:(?:${thousands}|${GAP})\\d{3})+|\\d*)(?:${mark}(\\d+))?(e[-+]?\\d+)? *$`,
    "i",
  );
const NUMBERS = { comma: spelled("\\.", ","), point: spelled(",", "\\.") };
const DECIMAL = /^ *([-+]?)(\d*)(?:\.(\d*))?(?:e([-+]?\d{1,2}))? *$/i;
/** Longer than any that an integer column can take. */
const LONGEST_INTEGER = 100;
const REPLACEMENT_CHARACTER = "\xef\xbf\xbd";

export const NOT_UTF8 =
  "this is not UTF-8; name the file's code page with --encoding, such as windows-1252";

export class ValueReader {
  /** Of the row that is being read. */
  problem: string | undefined;
  /** What a legacy code page gives for a byte that it does not have. */
  readonly undecodable: string | undefined;
  /**
   * The columns whose losses have been told of, and the hints that have been given. They need no more checks.
   * It has "points" once an integer was written with one, which the fast path then expects.
   */
  readonly told = new Set<Column | "backslashes" | "points">();

  constructor(
    readonly options: Pick<LoadOptions, "decimal" | "dateOrder">,
    private readonly feed: UnreadBytes,
  ) {
    const isLegacy = feed.encoding !== undefined && !feed.encoding.startsWith("utf-");
    this.undecodable = isLegacy ? REPLACEMENT_CHARACTER : undefined;
  }

  startRow(raw: string): void {
    this.problem =
      this.undecodable && raw.includes(this.undecodable)
        ? `this is not ${this.feed.encoding}; check --encoding`
        : undefined;
  }

  read(value: string, column: Column): string {
    const { decimal, dateOrder } = this.options;
    if (column.kind === "time" && !dateOrder && OPEN_DATE.test(value))
      this.problem ??= `${column.name} is ${shown(value)}, and dates may have the day or the month first; give --date-order dmy, mdy or ymd`;
    const timeType = this.told.has(column) ? undefined : timeTypeOf(column);
    const dropped = timeType && droppedFrom(value, timeType, column.scale);
    if (dropped) this.tellOfLoss(column, `drops ${dropped} of`, value);
    if (column.isArray && column.scale !== undefined && !timeTypeOf(column))
      for (const item of value.split(/[{},"]+/)) this.number(item, column);
    if (column.kind !== "number" && column.kind !== "money") return value;

    const [, sign, whole, fraction, exponent = ""] =
      (decimal && NUMBERS[decimal].exec(value)) || [];
    if (whole !== undefined) {
      const digits = `${sign}${whole.replace(/\D/g, "")}${fraction ? `.${fraction}` : ""}${exponent}`;
      return this.number(digits, column);
    }
    if (decimal === "comma" && /[.,]/.test(value))
      this.problem ??= `${column.name} is ${shown(value)}, which is no number with a decimal comma`;
    if (!decimal && isInteger(column) && /^ *[-+]?[1-9]\d{0,2}\.000 *$/.test(value))
      this.feed.warn(
        `in ${column.name}, the point of a value like 12.000 is taken for a decimal one; if it separates thousands, give --decimal comma`,
      );
    // The type money drops every comma.
    if (column.kind === "money" && /,(?!\d{3}(?:[.,]|$))/.test(value))
      this.problem ??= this.explain(value, column) ?? `${column.name} has a comma out of place`;
    return this.number(value, column);
  }

  /** Says so once if the column cannot keep all of its digits. */
  number(value: string, column: Column): string {
    const integer = isInteger(column) ? asInteger(value) : undefined;
    if (integer && this.options.decimal !== "comma") this.told.add("points");
    if (integer) return integer;
    if (column.scale === undefined || timeTypeOf(column) || this.told.has(column)) return value;
    const [, whole = "", fraction = "", exponent = "0"] =
      /(\d*)(?:\.(\d*))?(?:e([-+]?\d+))? *$/i.exec(value.slice(-200)) ?? [];
    const digits = (whole + fraction).replace(/0+$/, "");
    if (digits && digits.length - whole.length - Number(exponent) > column.scale)
      this.tellOfLoss(column, "rounds", value);
    return value;
  }

  private tellOfLoss(column: Column, loss: string, value: string): void {
    if (this.problem) return;
    this.told.add(column);
    const { name, type } = column;
    this.feed.warn(`${name} is ${type}, so the server ${loss} values like ${shown(value)}`);
  }

  /** For a value of a row that the server has refused. */
  explain(value: string, column: Column): string | undefined {
    if (!isText(value)) return NOT_UTF8;
    if (column.kind === "text") return undefined;
    if (value === "\\N") return "if \\N stands for NULL, give --format text";
    if (/^(?:null|n\/?a)$/i.test(value))
      return `if ${value} stands for NULL, give --copy-options "NULL '${value}'"`;
    if (column.kind === "time" && /^\d{5}(?:[.,]\d+)?$/.test(value))
      return `${value} looks like a spreadsheet's serial number; format the cells as dates`;
    return this.explainNumber(value, column);
  }

  explainNumber(value: string, column: Column): string | undefined {
    if (column.kind !== "number" && column.kind !== "money") return undefined;
    if (this.options.decimal || !/\d(?:,|\D{1,3}\d{3})/.test(value) || /^[-+]?[\d.]*$/.test(value))
      return undefined;
    const advice = [
      NUMBERS.comma.test(value) && "with a decimal comma, give --decimal comma",
      NUMBERS.point.test(value) && "with separators between thousands, give --decimal point",
    ].filter(Boolean);
    return advice.length > 0 ? `if ${shown(value)} is written ${advice.join("; if ")}` : undefined;
  }
}

/** Or an array of them. */
export function isInteger({ builtIn }: Column): boolean {
  return /^_?int[248]$/.test(builtIn);
}

/** A whole number as data frames write it, such as 12.0 or 1.5e+16, with every digit. */
function asInteger(value: string): string | undefined {
  if (value.length > LONGEST_INTEGER || !/[.e]/i.test(value)) return undefined;
  const [, sign, whole = "", fraction = "", exponent = "0"] = DECIMAL.exec(value) ?? [];
  const digits = whole + fraction;
  const point = Math.max(0, whole.length + Number(exponent));
  if (digits === "" || /[1-9]/.test(digits.slice(point))) return undefined;
  return `${sign}${digits.slice(0, point).padEnd(point, "0") || "0"}`;
}
