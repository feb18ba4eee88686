import { shapeOf } from "@pipewright/log-records";
import fc from "fast-check";
import { expect, test } from "vitest";
import { lines, scratch } from "../../../test/support/tools.ts";
import { KernelColumns, RecordView } from "../../log-records/src/index.ts";
import { feed } from "../../log-records/test/support/reading.ts";
import { findPatterns } from "../src/patterns/cluster.ts";
import { report } from "./support.ts";

test.each([
  ["order 8812 took 1.5 s, 45% of 3 GiB", "order <*> took <*> of <*>"],
  ["job 6f1c2a9e-aaaa-4bbb-8ccc-deadbeefcafe and deadbeef gone", "job <*> and <*> gone"],
  ["dial [2001:db8::1]:443, aa:bb:0c:dd:ee:ff or db.example.org:5432", "dial [<*>]:<*> or <*>"],
  ["open /var/lib/shop/orders.db: denied", "open <*>: denied"],
  ["open C:\\shop\\orders.db: denied", "open <*>: denied"],
  ['"GET /find?q=a&b=c HTTP/1.1" to https://example.org/a.', '"GET <*> HTTP/<*>" to <*>.'],
  ["mail to ana@example.org on Tue, 17 Feb 2026 10:00:00 GMT", "mail to <*> on <*>"],
  ['denied user=ana role="site admin" note= ok=true', "denied user=<*> role=<*> note=<*> ok=<*>"],
  ["GET /api/pay/now/7?a=b HTTP/1.1", "GET /api/pay/<*>"],
  ["GET /users/17/ HTTP/2", "GET /users/<*>"],
  ["POST /?a=b HTTP/1.1", "POST /"],
  ['failed err="dial 10.0.0.1: refused"', "failed err: dial <*>: refused"],
  ["ids [4, -5, 6] and [] missing", "ids [<*>] and [<*>] missing"],
  [
    "java.net.SocketException: read/write failed\n\tat A.b",
    "java.net.SocketException: read/write failed",
  ],
  ["  连接超时30秒\t</b> ", "连接超时<*>秒 </b>"],
])("%j has the shape %j", (message, shape) => {
  expect(shapeOf(message)).toBe(shape);
});

const NAMES = "ana bo cy di ed flo gus hal ida jo kit lu mo ned".split(" ");

test.each([
  [["login failed for <*>"], NAMES.slice(0, 4).map((name) => `login failed for ${name}`)],
  [
    ["unknown user <*> was refused"],
    ["unknown user ana was refused", "unknown user bo was refused"],
  ],
  [['no table "<*>"'], ['no table "orders"', 'no table "users"']],
  [["no reply from <*>"], ["no reply from <*>", "no reply from gateway"]],
  [
    ["mail from <*> to <*> was lost"],
    NAMES.map((name) => `mail from ${name} to ${name}x was lost`),
  ],
])("names that vary become %j", (patterns, shapes) => {
  expect([...new Set(findPatterns(shapes).values())]).toEqual(patterns);
});

test.each([
  [["started", "stopped", "paused", "crashed"].map((verb) => `the worker has ${verb}`)],
  [["timeout", "refused", "reset", "ENOENT"].map((cause) => `upstream call failed: ${cause}`)],
  [["cannot reach the cache", "cannot reach the database"]],
  [["GET", "PUT", "POST", "DELETE"].map((method) => `request to ${method} <*>`)],
  [["a", "b", "c", "d"].map((key) => `limit is reached ${key}=<*>`)],
  [NAMES],
  [["started", "failed", "complete", "done", "idle"].map((state) => `backup job ${state}`)],
  [["payment failed with <*>", "payment failed with deadlock"]],
  [[...NAMES, ...NAMES.map((name) => `x${name}`)].map((name) => `job died of ${name}Error`)],
  [NAMES.map((name) => `GET /${name}`)],
])("different messages stay apart: %j", (shapes) => {
  expect(new Set(findPatterns(shapes).values()).size).toBe(shapes.length);
});

test("patterns do not depend on the order of the shapes", () => {
  const shape = fc.array(fc.constantFrom(...NAMES.slice(0, 5), "<*>", "user", "a.b"), {
    minLength: 3,
    maxLength: 4,
  });
  fc.assert(
    fc.property(
      fc.uniqueArray(
        shape.map((words) => words.join(" ")),
        { size: "large" },
      ),
      (shapes) => {
        expect(findPatterns(shapes.toReversed())).toEqual(findPatterns(shapes));
      },
    ),
  );
});

test("messages with one fingerprint have one shape", async () => {
  const same = fc
    .constantFrom(..." ./:-_=,\"'()[]?&@é\\", " ", "ab", "May", "ms", "com", "://")
    .map((text) => [text, text]);
  const pairOf = (...texts) => fc.tuple(fc.constantFrom(...texts), fc.constantFrom(...texts));
  const part = fc.oneof(
    same,
    same,
    pairOf("1", "20", "404"),
    pairOf("a1", "3s", "0xFF"),
    pairOf("=a", "=/b/c", "=1.5", "=true"),
  );
  const messages = fc
    .sample(fc.array(part, { maxLength: 12 }), 10 * fc.readConfigureGlobal().numRuns)
    .flatMap((parts) => [0, 1].map((side) => parts.map((pair) => pair[side]).join("")));
  const columns = new KernelColumns();
  const view = new RecordView(columns, 0);
  const shapes = new Map();
  const take = (batch) => {
    for (let index = 0; index < batch.count; index++) {
      view.showLine(batch, index);
      const [fingerprint, message] = [view.messageFingerprint(1000), view.message()];
      if (!fingerprint) continue;
      expect(shapeOf(message), message).toBe(shapes.get(fingerprint) ?? shapeOf(message));
      shapes.set(fingerprint, shapeOf(message));
    }
  };
  await feed(lines(...messages.map((msg) => JSON.stringify({ msg }))), { take }, columns);
  expect(shapes.size).toBeGreaterThan(messages.length / 10);
  expect(shapes.size).toBeLessThan(0.7 * messages.length);
});

test("patterns are kept per level, and a record without a message is known by its error", () => {
  const log = lines(
    "ERROR disk 1 full",
    "FATAL disk 2 full",
    '{"level":50,"err":{"message":"row 7 is locked"}}',
    '{"level":50,"msg":"","error":"gone"}',
    '{"level":50,"msg":"","error":"lost"}',
  );
  expect(report(log).patterns.map(({ level, pattern }) => `${level} ${pattern}`)).toEqual([
    "fatal disk <*> full",
    "error disk <*> full",
    "error gone",
    "error lost",
    "error row <*> is locked",
  ]);
});

test("--label gives each record its final pattern, however many there are", () => {
  const { run } = scratch();
  const log = lines(
    ...NAMES.slice(0, 4).map((name) => `INFO hello there ${name}`),
    "  more",
    '{"msg":"a\\u001b\\nb"}',
  );
  expect(run("log-stats", ["--label"], { input: log }).out).toBe(
    `${"hello there <*>\n".repeat(4)}a\\x1b\n`,
  );

  // Enough to fill the table of shapes, and the memory of the spool.
  const word = (index) => [...String(index)].map((digit) => "ghijklmnop"[digit]).join("");
  const tail = "was refused ".repeat(12).trim();
  const many = Array.from({ length: 32_000 }, (_, index) => `INFO guest ${word(index)} ${tail}\n`);
  const { out } = run("log-stats", ["--label"], { input: `${many.join("")}WARN the end\n` });
  expect(out === `${`guest <*> ${tail}\n`.repeat(32_000)}the end\n`).toBe(true);
});

test.each([[[]], [["-e", "."]]])(
  "a record whose first line says nothing is known by its exception: %j",
  (args) => {
    const traceback = (error) => [
      "Traceback (most recent call last):",
      '  File "a.py", line 1',
      error,
    ];
    const log = lines(
      "INFO a",
      ...traceback("KeyError: 1"),
      "INFO a",
      "2026-05-01T10:00:00Z ERROR",
      "java.sql.SQLException: z",
      "INFO a",
      ...traceback("MemoryError: big"),
    );
    expect(report(log, ...args).patterns.map(({ pattern }) => pattern)).toEqual([
      "KeyError: <*>",
      "MemoryError: big",
      "java.sql.SQLException: z",
    ]);
  },
);

test("an error code stays in the message", () => {
  expect(report("2026-05-01T10:00:00Z ERROR ORA-00942: no table\n").patterns[0].example).toBe(
    "ORA-00942: no table",
  );
});

test("a traceback is known by its exception, though other containers write meanwhile", () => {
  const log = lines(
    "api  | Traceback (most recent call last):",
    "web  | INFO tick",
    "job  | Traceback (most recent call last):",
    'api  |   File "a.py", line 1',
    'job  |   File "b.py", line 1',
    "web  | ERROR late",
    "job  | MemoryError: big",
    "api  | KeyError: id",
    "api  | INFO up",
  );
  const patterns = report(log).patterns.map(({ pattern }) => pattern);
  expect(patterns.sort()).toEqual(["KeyError: id", "MemoryError: big", "late"]);
  const labels = scratch().run("log-stats", ["--label"], { input: log }).out;
  expect(labels).toMatch(/^.+\ntick\n.+\nlate\nup\n$/);
});
