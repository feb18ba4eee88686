import { appendFileSync, existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { freePort } from "../scripts/free-port.ts";
import { Postgres } from "../scripts/postgres.ts";
import { type Race, shell } from "./race.ts";
import { WORKLOADS } from "./workloads.ts";

const ROWS = 2_000_000;
const ROWS_AT_ONCE = 100_000;
const METERS = 50;

type Spelling = (time: string, meter: string, kwh: string) => string;

function readings(name: string, spell: Spelling): string {
  const path = join(WORKLOADS, name);
  if (existsSync(path)) return name;
  writeFileSync(`${path}.part`, "");
  for (let start = 0; start < ROWS; start += ROWS_AT_ONCE) {
    const lines = Array.from({ length: ROWS_AT_ONCE }, (_, offset) => {
      const index = start + offset;
      const time = new Date(
        Date.UTC(2026, 4, 1) + Math.floor(index / METERS) * 60_000,
      ).toISOString();
      return `${spell(time.replace(".000", ""), `meter-${index % METERS}`, (index * 0.137).toFixed(3))}\n`;
    });
    appendFileSync(`${path}.part`, lines.join(""));
  }
  renameSync(`${path}.part`, path);
  return name;
}

export async function* pgLoadRaces(): AsyncGenerator<Race> {
  mkdirSync(WORKLOADS, { recursive: true });
  const plain = readings("readings.csv", (...cells) => cells.join(","));
  const quoted = readings("readings-quoted.csv", (time, meter, kwh) => `${time},"${meter}",${kwh}`);
  const json = readings(
    "readings.json",
    (time, meter, kwh) => `{"time":"${time}","meter":"${meter}","kwh":${kwh}}`,
  );
  const uneven = readings("readings-uneven.json", (time, meter, kwh) =>
    meter.endsWith("0")
      ? `{"meter":"${meter}","kwh":${kwh}}`
      : `{"time":"${time}","meter":"${meter}","kwh":${kwh}}`,
  );
  const server = new Postgres(await freePort());
  try {
    const psql = `psql -XqAt ${server.urlOf("postgres")}`;
    shell(
      `${psql} -c 'create table readings (time timestamptz default now(), meter text, kwh numeric)'`,
    );
    const empty = `${psql} -c 'truncate readings'`;
    const load = `pg-load --connection ${server.urlOf("postgres")} --table readings --workers 2`;
    const counted = (rows: number): Race["check"] => [
      `{ cat >/dev/null; ${psql} -c 'select count(*) from readings'; }`,
      rows,
    ];
    const race = (job: string, file: string, flags = ""): Race => ({
      job,
      ours: `${empty}; ${load} ${flags} ${file}`,
      check: counted(ROWS),
      peer: ["psql \\copy", `${empty}; ${psql} -c '\\copy readings from ${file} csv'`],
    });
    yield { ...race("2 million rows of CSV", plain), limit: 1, rounds: 9 };
    yield race("The same with --import-id", plain, "--import-id $EPOCHREALTIME");
    yield race("The same with text in quotes", quoted);
    yield {
      ...race("The same as JSON lines", json),
      peer: ["the same as CSV", `${empty}; ${load} ${plain}`],
      limit: 2.5,
    };
    yield {
      ...race("The same where a tenth lack the time", uneven),
      peer: ["with all keys", `${empty}; ${load} ${json}`],
      limit: 3,
    };
    yield {
      job: "20 million rows from a pipe",
      ours: `${empty}; cat ${Array(10).fill(plain).join(" ")} | ${load}`,
      check: counted(10 * ROWS),
      rounds: 1,
    };
  } finally {
    server.remove();
  }
}
