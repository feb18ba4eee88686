export function judged(value: number, digits: number, limit = Infinity): string {
  if (value <= limit) return value.toFixed(digits);
  process.exitCode = 1;
  return `${value.toFixed(digits)} (OVER ${limit})`;
}

export function printRow(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}
