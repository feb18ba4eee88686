import { fstatSync, writeSync } from "node:fs";
import { errorCode } from "../errors/errors.ts";
import { escapeControls } from "../text/terminal.ts";

const JOURNAL_PRIORITY = { error: 3, warn: 4, info: 6 };
type Severity = keyof typeof JOURNAL_PRIORITY;

/** What a command says on stderr. */
export class Messages {
  format: "text" | "json" = "text";
  /** Set by the first error. A command that goes on after one still ends with status 2. */
  failed = false;
  /** Takes the place of standard error, where others write to that too and lines must stay whole. */
  sink: ((bytes: Buffer) => void) | undefined;
  private hasStatus = false;
  private readonly said = new Set<string>();

  constructor(
    private readonly tool: string,
    private readonly env: NodeJS.ProcessEnv,
  ) {}

  /** For work that is done twice, and need say nothing the first time. */
  silenced(): Messages {
    return Object.assign(new Messages(this.tool, this.env), { sink: () => {} });
  }

  info(message: string): void {
    this.say("info", message);
  }

  warn(message: string): void {
    this.say("warn", message);
  }

  /** For a condition that can come up on every line: only the first of a topic is shown. */
  warnOnce(topic: string, message: string): void {
    if (this.said.has(topic)) return;
    this.said.add(topic);
    this.warn(message);
  }

  error(message: string): void {
    this.failed = true;
    this.say("error", message);
  }

  errorWithOwnStatus(message: string): void {
    this.say("error", message);
  }

  /** For a terminal: a short line that the next one, or any message, takes the place of. It never wraps. */
  showStatus(text: string): void {
    if (text || this.hasStatus) writeStderr(Buffer.from(`\r\x1b[?7l${text}\x1b[K\x1b[?7h`));
    this.hasStatus = text !== "";
  }

  private say(level: Severity, message: string): void {
    this.showStatus("");
    const lines =
      this.format === "json"
        ? [JSON.stringify({ time: new Date().toISOString(), level, tool: this.tool, message })]
        : `${this.tool}: ${message}`.split("\n").map((line) => escapeControls(line));
    const priority = this.underJournal() ? `<${JOURNAL_PRIORITY[level]}>` : "";
    (this.sink ?? writeStderr)(Buffer.from(lines.map((line) => `${priority}${line}\n`).join("")));
  }

  // Children inherit JOURNAL_STREAM even when their stderr is redirected, so it must be compared.
  private underJournal(): boolean {
    if (!this.env.JOURNAL_STREAM) return false;
    const { dev, ino } = fstatSync(2, { bigint: true });
    return this.env.JOURNAL_STREAM === `${dev}:${ino}`;
  }
}

function writeStderr(bytes: Buffer): void {
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(2, bytes, done);
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") return;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}
