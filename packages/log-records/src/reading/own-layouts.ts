import { CommandError, type Io } from "@pipewright/cli-kit";
import { Grammar } from "../grammar/grammar.ts";
import type { DescribedLayout, Layout, LayoutSample } from "../layouts/layout.ts";
import { readLayoutFolder, userFolders } from "../layouts/layout-folders.ts";
import { LogRecord } from "../records/log-record.ts";
import { toBytes } from "../text/characters.ts";
import { TimeCache } from "../time/time-cache.ts";
import { TimeResolver } from "../time/time-resolver.ts";
import { parseZone } from "../time/zone.ts";

/** The user's layouts: those of the config, and then those in the usual folders. Their samples are checked. */
export async function loadLayouts(
  fromConfig: readonly DescribedLayout[] | undefined,
  io: Io,
): Promise<Layout[]> {
  const described = [...(fromConfig ?? [])];
  for (const folder of userFolders(io.environment))
    for (const layouts of (await readLayoutFolder(folder)).values()) described.push(...layouts);
  const layouts = described.map(({ layout }) => layout);
  if (described.some(({ samples }) => samples.length > 0)) {
    const grammar = new Grammar({ layouts });
    const problems = described.flatMap((layout) => checkSamples(layout, grammar));
    if (problems.length > 0) throw new CommandError(...problems);
  }
  return layouts;
}

/** What is wrong with the reading of a layout's samples. */
export function checkSamples({ layout, samples }: DescribedLayout, grammar: Grammar): string[] {
  return samples.flatMap((sample) => {
    const record = recordOf(sample, grammar);
    const wrong = sample.fields.flatMap(([name, wanted]) => {
      const found = record.field(name)?.text ?? "";
      // A time is given in UTC. Without a year or a date, its end is enough.
      const isRight =
        name === "time" && wanted
          ? [found, found.replace(".000Z", "Z")].some((time) => time.endsWith(wanted))
          : found === wanted;
      return isRight ? [] : `its ${name} is "${found}", not "${wanted}"`;
    });
    const { layouts } = record;
    const problems = layouts.includes(layout.name)
      ? wrong
      : [`it is read as ${layouts.join(" > ") || "plain text"}`];
    return problems.map(
      (problem) =>
        `${sample.place}: this sample does not fit the layout "${layout.name}": ${problem}`,
    );
  });
}

function recordOf({ text }: LayoutSample, grammar: Grammar): LogRecord {
  const lines = toBytes(text.replace(/\n?$/, "\n")).split(/(?<=\n)/);
  const head = grammar.read(lines[0] ?? "\n", () => lines.slice(1).values());
  const clock = new TimeResolver({
    zone: parseZone("UTC"),
    writtenAt: Date.now,
    onAmbiguousDate() {},
  });
  const origin = {
    name: "",
    grammar,
    clock,
    times: new TimeCache(clock),
    durationUnitMs: 1,
    onInvalidText() {},
  };
  return new LogRecord(origin, head.reading.level, lines, head);
}
