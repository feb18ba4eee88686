// For --sorted: a binary search for the part of a file that --since and --until can select from.

import type { Messages } from "@pipewright/cli-kit";
import { bytesAt, type PlainFile } from "@pipewright/sources";
import { KIND_MASK, KIND_STRUCTURED } from "../line-code.ts";
import type { TimeSpan } from "../query/selection.ts";
import { LogRecord, type Origin } from "../records/log-record.ts";
import { DAY_MS, MINUTE_MS } from "../time/zone.ts";

/** A record may be out of order by this much time, and then by this many bytes more. */
const SLACK_MS = 5 * MINUTE_MS;
const SLACK_BYTES = 256 * 1024;
/** A probe takes the middle one of so many times, so that a few odd ones cannot mislead it. */
const TIMES_IN_A_PROBE = 7;
const PROBE_BYTES = [8 * 1024, 64 * 1024, 1024 * 1024];
const MOST_LINES_IN_A_PROBE = 2000;

interface TimeProbe {
  /** Where a line with a header starts. */
  readonly offset: number;
  readonly time: number;
}

export function searchByTime(
  file: PlainFile,
  { since, until }: TimeSpan,
  origin: Origin,
  messages: Messages,
): { from: number; to: number } {
  const search = new TimeSearch(file, origin);
  // An hour comes twice when the clocks go back, and times that name no zone do not show which it is.
  const { zone } = origin.clock;
  const slackAt = (time: number): number =>
    SLACK_MS +
    Math.abs(zone.toWallClock(time + DAY_MS) - zone.toWallClock(time - DAY_MS) - 2 * DAY_MS);
  const from = since === undefined ? file.from : search.before(since - slackAt(since));
  const to = until === undefined ? file.to : search.after(until + slackAt(until));
  if (search.isSorted(slackAt)) return { from, to: Math.max(from, to) };
  messages.warn(`${origin.name}: its times do not rise, so all of it is read; leave out --sorted`);
  return file;
}

class TimeSearch {
  private readonly probes: TimeProbe[] = [];

  constructor(
    private readonly file: PlainFile,
    private readonly origin: Origin,
  ) {}

  /** A record's start, before which all records are earlier than `time`. */
  before(time: number): number {
    const { from } = this.file;
    const [low] = this.bisect(time, false);
    const start = low - SLACK_BYTES;
    return (start > from && this.probe(start, low)?.offset) || from;
  }

  /** A record's start, after which all records are later than `time`. */
  after(time: number): number {
    const { size, to } = this.file;
    const [, high] = this.bisect(time, true);
    return this.probe(high + SLACK_BYTES, size)?.offset ?? to;
  }

  /** Whether the places that were looked at, and the two ends, keep the promise. */
  isSorted(slackAt: (time: number) => number): boolean {
    const { from, size } = this.file;
    if (this.probes.length === 0) return true;
    for (const offset of [from, Math.max(from, size - SLACK_BYTES)]) this.probe(offset, size);
    const probes = this.probes.toSorted((a, b) => a.offset - b.offset);
    return probes.every(({ time, offset }) =>
      probes.every(
        (other) => other.offset + SLACK_BYTES >= offset || other.time <= time + slackAt(time),
      ),
    );
  }

  /** Two offsets with the time between them. A stretch that shows no time is left to be read. */
  private bisect(time: number, isForEnd: boolean): [low: number, high: number] {
    let [low, high] = [this.file.from, this.file.size];
    while (high - low > SLACK_BYTES) {
      const middle = Math.floor((low + high) / 2);
      const probe = this.probe(middle, high);
      if (probe ? probe.time < time : isForEnd) low = middle;
      else high = middle;
    }
    return [low, high];
  }

  private probe(start: number, end: number): TimeProbe | undefined {
    let found: TimeProbe[] = [];
    for (const length of start < end ? PROBE_BYTES : []) {
      const bytes = bytesAt(this.file.descriptor, start, Math.min(length, end - start));
      found = this.timesIn(bytes.toString("latin1"), start);
      if (found.length === TIMES_IN_A_PROBE || bytes.length < length) break;
    }
    const [first] = found;
    const middle = found.toSorted((a, b) => a.time - b.time)[found.length >> 1];
    if (!first || !middle || found.length < TIMES_IN_A_PROBE / 2) return undefined;
    const probe = { offset: first.offset, time: middle.time };
    this.probes.push(probe);
    return probe;
  }

  /** Of the whole lines after the first line end. */
  private timesIn(text: string, textStart: number): TimeProbe[] {
    const { origin } = this;
    const lines = text
      .split("\n", MOST_LINES_IN_A_PROBE)
      .slice(0, -1)
      .map((line) => `${line}\n`);
    const found: TimeProbe[] = [];
    let offset = textStart;
    for (const [index, line] of lines.entries()) {
      const head =
        index > 0 ? origin.grammar.read(line, () => lines.slice(index + 1).values()) : undefined;
      const isHeader = head !== undefined && (head.code & KIND_MASK) <= KIND_STRUCTURED;
      const time = isHeader ? new LogRecord(origin, head.code, [line], head).time : undefined;
      if (time !== undefined && found.push({ offset, time }) === TIMES_IN_A_PROBE) break;
      offset += line.length;
    }
    return found;
  }
}
