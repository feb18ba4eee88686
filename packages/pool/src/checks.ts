function refuse(name: string, value: unknown, wanted: string): never {
  throw new RangeError(`${name} must be ${wanted}, and is ${String(value)}`);
}

export function checkCount(name: string, value: number, least: number): void {
  if (!(Number.isInteger(value) || value === Infinity) || value < least)
    refuse(name, value, `a whole number from ${least}, or Infinity`);
}

export function checkAmount(name: string, value: number): void {
  if (typeof value !== "number" || !(value >= 0)) refuse(name, value, "a number, 0 or more");
}

export function checkChoice(
  name: string,
  value: string | undefined,
  choices: readonly string[],
): void {
  if (value !== undefined && !choices.includes(value)) refuse(name, value, choices.join(" or "));
}
