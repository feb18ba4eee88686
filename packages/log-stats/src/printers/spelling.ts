// Figures as people read them.

import { spellCount } from "@pipewright/cli-kit";

/** Whole numbers in full, and others to about four digits. */
export function spellNumber(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e15 || (size < 1e-4 && size > 0)) return value.toExponential(2);
  return size >= 1000 ? spellCount(Math.round(value)) : String(Number(value.toPrecision(4)));
}

/** Never 0% for some, nor 100% for nearly all. */
export function spellShare(share: number): string {
  if (share > 0 && share < 0.0001) return "<0.01%";
  if (share < 1 && share > 0.999) return ">99.9%";
  return `${Number((100 * share).toFixed(share < 0.01 ? 2 : 1))}%`;
}

/** For a share that comes from a sample, where decimals would claim too much. */
export function spellPercent(share: number): string {
  if (share > 0 && share < 0.005) return "<1%";
  return share < 1 && share >= 0.995 ? ">99%" : `${Math.round(100 * share)}%`;
}

const UNITS = [
  [730 * 86_400_000, 365.25 * 86_400_000, " years"],
  [2 * 86_400_000, 86_400_000, "d"],
  [2 * 3_600_000, 3_600_000, "h"],
  [120_000, 60_000, "min"],
  [1000, 1000, "s"],
] as const;

/** To three digits. */
export function spellDuration(milliseconds: number): string {
  const [, unitMs = 1, unit = "ms"] = UNITS.find(([from]) => Math.abs(milliseconds) >= from) ?? [];
  return `${spellNumber(Number((milliseconds / unitMs).toPrecision(3)))}${unit}`;
}
