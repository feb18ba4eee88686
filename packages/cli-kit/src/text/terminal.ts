import { fstatSync } from "node:fs";

// C0 and C1 controls but the tab, and the marks that break or reorder a line on screen.
const CONTROLS = /[^\t\x20-\x7e\xa0-\u2027\u202f-\u2065\u206a-\uffff]/g;
const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r" };

/** Makes text safe to show: nothing in it can move the cursor or restyle the terminal. */
export function escapeControls(text: string, spell = spellAsHex): string {
  return text.replace(
    CONTROLS,
    (control) => SHORT_ESCAPES[control] ?? spell(control.charCodeAt(0).toString(16)),
  );
}

function spellAsHex(hex: string): string {
  return hex.length > 2 ? `\\u${hex}` : `\\x${hex.padStart(2, "0")}`;
}

/** JSON.stringify leaves C1 controls and direction marks as they are, and a terminal would obey them. */
export function stringifyForTerminal(value: unknown): string {
  return escapeControls(JSON.stringify(value), (hex) => `\\u${hex.padStart(4, "0")}`);
}

export async function isTerminal(descriptor: number): Promise<boolean> {
  // node:tty costs milliseconds to load, and only a character device can be a terminal.
  return fstatSync(descriptor).isCharacterDevice() && (await import("node:tty")).isatty(descriptor);
}

/** Where standard output is a terminal that can move its cursor: a way to ask for its height. */
export async function terminalRows(): Promise<(() => number) | undefined> {
  if (process.env.TERM === "dumb" || !(await isTerminal(1))) return undefined;
  return () => process.stdout.rows || 24;
}

/** Whether the locale can show more than ASCII. Under cron and systemd it often cannot. */
export function wantsUnicode(): boolean {
  const { LC_ALL, LC_CTYPE, LANG } = process.env;
  return /utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || "");
}

export type ColorChoice = "auto" | "always" | "never";

export async function wantsColor(
  choice: ColorChoice,
  env: NodeJS.ProcessEnv,
  isRedirected: boolean,
): Promise<boolean> {
  if (choice !== "auto") return choice === "always";
  return !isRedirected && !env.NO_COLOR && env.TERM !== "dumb" && isTerminal(1);
}

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, magenta: 35, cyan: 36 };

export type Style = keyof typeof STYLES;
export type Paint = (style: Style, text: string) => string;

export function createPaint(color: boolean): Paint {
  return (style, text) => (color && text ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text);
}
