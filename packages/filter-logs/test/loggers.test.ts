// The output of real loggers, as their users set them up.

import { expect, test } from "vitest";
import { jsonLines, ROOT, scratch } from "../../../test/support/tools.ts";

const winston = (format) => `const { createLogger, format: f, transports } = require("winston");
  const log = createLogger({ format: ${format}, transports: [new transports.Console()] });
  log.info("no error here", { upstream: { level: "error" } });
  log.warn("slow", { duration: 1500 });
  log.error(new Error("boom"));`;

const fieldsFirst = (logger) => `const log = ${logger};
  log.info({ upstream: { level: "error" } }, "no error here");
  log.warn({ duration: 1500 }, "slow");
  log.error(new Error("boom"));`;

const STAMPED = "f.errors({ stack: true }), f.timestamp()";
const AS_TEXT =
  'f.printf((i) => [i.timestamp, i.level + ":", i.stack ? "boom\\n" + i.stack : i.message, i.duration ? "duration=" + i.duration : ""].join(" "))';

test.each([
  ["pino", fieldsFirst('require("pino")()')],
  [
    "pino with labels and ISO times",
    fieldsFirst(
      'require("pino")({ timestamp: require("pino").stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } })',
    ),
  ],
  ["bunyan", fieldsFirst('require("bunyan").createLogger({ name: "shop" })')],
  ["winston", winston(`f.combine(${STAMPED}, f.json())`)],
  ["winston's coloured text", winston(`f.combine(${STAMPED}, f.colorize(), ${AS_TEXT})`)],
])("%s", (_, program) => {
  const { run } = scratch();
  const startedAt = Date.now();
  const input = run("node", ["-e", program], {
    env: { NODE_PATH: `${ROOT}node_modules`, FORCE_COLOR: "1" },
  }).out;
  const filter = (...args) => run("filter-logs", args, { input }).out;

  const records = jsonLines(filter("-l", "all", "-o", "json"));
  expect(records.map(({ level, message }) => `${level} ${message.split(" ")[0]}`)).toEqual([
    "info no",
    "warn slow",
    "error boom",
  ]);
  for (const { time } of records) expect(Date.parse(time)).toBeGreaterThanOrEqual(startedAt);
  expect(filter()).toBe(input.split("\n").slice(2).join("\n"));
  expect(filter()).toContain("Error: boom");
  expect(filter("-w", "duration>1s", "--fields", "level")).toBe("level=warn\n");
});
