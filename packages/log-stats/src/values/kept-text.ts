/** Text that is to be kept: cut to a length, valid Unicode, and no longer holding on to its line. */
export function keepText(text: string, longest: number): string {
  const cut =
    text.length > longest
      ? `${text.slice(0, longest - 1).replace(/[\ud800-\udbff]$/, "")}\u2026`
      : text;
  return Buffer.from(cut).toString();
}
