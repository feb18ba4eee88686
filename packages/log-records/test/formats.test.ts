import { expect, describe as suite, test } from "vitest";
import { compilePattern } from "../src/query/regex.ts";
import { describe, read, STRATEGIES } from "./support/reading.ts";

const NOON = "2026-05-01T12:00:00.000Z";

async function expectRecord(line, expected, options = {}) {
  for (const strategy of STRATEGIES) {
    const { records } = await read(`${line}\n`, { ...options, ...strategy });
    expect(records.map(describe)).toMatchObject([expected]);
  }
}

// biome-ignore format: a case a line
const AT_NOON = [
  ["a file's name before the time", "app.log.1 2026-05-01 12:00:00 812 WARN shop.db [req-1 - -] a b", "warn"],
  ["slog", '{"time":"2026-05-01T14:00:00+02:00","level":"WARN+2","msg":"a b"}', "warn"],
  ["zap", '{"level":"dpanic","ts":1777636800.0001,"caller":"a.go:9","msg":"a b"}', "fatal"],
  ["logrus", '{"level":"warning","msg":"a b","time":"2026-05-01T12:00:00Z"}', "warn"],
  ["ECS", '{"@timestamp":"2026-05-01T12:00:00Z","log":{"level":"ERROR"},"message":"a b"}', "error"],
  ["GELF", '{"level":2,"version":"1.1","short_message":"a b","timestamp":1777636800}', "fatal"],
  ["OpenTelemetry", '{"timeUnixNano":"1777636800000000000","severityNumber":13,"body":{"stringValue":"a b"}}', "warn"],
  ["an OTLP batch", '{"resourceLogs":[{"scopeLogs":[{"logRecords":[{"severityNumber":9},{"timeUnixNano":"1777636800000000000","severityNumber":17,"body":{"stringValue":"a b"}}]}]}]}', "error"],
  ["CLEF", '{"@t":"2026-05-01T12:00:00Z","@mt":"a b"}', "info"],
  ["CLEF with a level", '{"@t":"2026-05-01T12:00:00Z","@m":"a b","@l":"Verbose"}', "trace"],
  ["Python", '{"asctime": "2026-05-01 12:00:00,000", "levelno": 40, "message": "a b", "x": NaN}', "error"],
  ["Monolog", '{"message":"a b","level":400,"datetime":"2026-05-01T12:00:00+00:00"}', "error"],
  ["Log4j", '{"instant":{"epochSecond":1777636800,"nanoOfSecond":1},"level":"ERROR","message":"a b"}', "error"],
  ["a coloured level", '{"level":"\\u001b[31merror\\u001b[39m","message":"a b","timestamp":[1777636800,5]}', "error"],
  ["MongoDB", '{"t":{"$date":"2026-05-01T12:00:00Z"},"s":"W","msg":"a b"}', "warn"],
  ["the journal", '{"__REALTIME_TIMESTAMP":"1777636800000000","PRIORITY":"3","MESSAGE":[97,32,98]}', "error"],
  ["a record in the journal", '{"PRIORITY":"6","MESSAGE":"2026-05-01 12:00:00 ERROR a b"}', "error"],
  ["a JSON line cut short", '{"level":50,"time":1777636800000,"msg":"a b', "error"],
  ["logfmt", 'ts=2026-05-01T12:00:00Z caller=a.go:9 msg="a b" lvl=crit', "fatal"],
  ["logfmt with a stray word", 'time=2026-05-01T12:00:00Z retry level=warn msg="a b"', "warn"],
  ["RFC 3164", "<34>May  1 12:00:00 host su: a b", "fatal"],
  ["RFC 5424", '<165>1 2026-05-01T12:00:00Z host app - ID47 [x@1 k="]"] a b', "info"],
  ["a syslog file", "May  1 12:00:00 gateway systemd[1]: a b", "unknown"],
  ["a level after a syslog tag", "May  1 12:00:00 gateway sshd[12]: error: a b", "error"],
  ["logfmt in syslog", 'May  1 12:00:00 web-1 dockerd[12]: level=warning msg="a b"', "warn"],
  ["JSON after a priority", '<14>May  1 12:00:00 host app: {"level":"error","msg":"a b"}', "error"],
  ["klog", "F0501 12:00:00.000001       1 a.go:9] a b", "fatal"],
  ["logcat", "05-01 12:00:00.000  812  830 V Camera  : a b", "trace"],
  ["logcat's time format", "05-01 12:00:00.000 W/Camera  (  812): a b", "warn"],
  ["nginx", "2026/05/01 12:00:00 [emerg] 12#12: *5 a b", "fatal"],
  ["Apache", "[Fri May 01 12:00:00.000456 2026] [core:notice] [pid 3:tid 4] [client 192.0.2.1:5] a b", "info"],
  ["PostgreSQL", "2026-05-01 14:00:00.000 CEST [123] bob@shop LOG:  a b", "info"],
  ["MySQL", "2026-05-01T12:00:00.000000Z 0 [Warning] [MY-010068] [Server] a b", "warn"],
  ["Spring", "2026-05-01T12:00:00.000Z  INFO 4321 --- [  main] o.s.Server    : a b", "info"],
  ["logback", "2026-05-01 12:00:00.000 [pool-1 worker] WARN  com.example.Shop - a b", "warn"],
  ["Tomcat", "01-May-2026 12:00:00.000 SEVERE [main] a b", "error"],
  ["Python's logging", "2026-05-01 12:00:00,000 - shop - CRITICAL - a b", "fatal"],
  ["colons", "2026-05-01 12:00:00,000:ERROR:root:a b", "error"],
  ["Celery", "[2026-05-01 12:00:00,000: ERROR/Worker-1] a b", "error"],
  ["loguru", "2026-05-01 12:00:00.000 | SUCCESS  | app.main:run:12 - a b", "info"],
  ["Ruby", "E, [2026-05-01T12:00:00.000000 #123] ERROR -- shop: a b", "error"],
  ["Monolog's lines", "[2026-05-01 12:00:00] debug-tools.ERROR: a b", "error"],
  ["PHP", "[01-May-2026 12:00:00 UTC] PHP Warning:  a b", "warn"],
  ["zap's console", "2026-05-01T12:00:00.000Z\twarn\tshop\tmain.go:12\ta b", "warn"],
  ["env_logger", "[2026-05-01T12:00:00Z ERROR shop::db] a b", "error"],
  ["NLog", "2026-05-01 12:00:00.0000|Fatal|Shop.Cart|a b", "fatal"],
  ["Airflow", "[2026-05-01T12:00:00.000+0000] {taskinstance.py:1234} ERROR - a b", "error"],
  ["ClickHouse", "2026.05.01 12:00:00.000456 [ 123 ] {} <Error> executeQuery: a b", "error"],
  ["a logger named like a level", "2026-05-01 12:00:00,000 - debug - ERROR - a b", "error"],
  ["a thread named like a level", "2026-05-01 12:00:00.000 [alert] INFO shop.Mailer - a b", "info"],
  ["the level first", "ERROR [2026-05-01 12:00:00,000] com.example.Shop: a b", "error"],
  ["a padded level", " WARN 2026-05-01 12:00:00 a b", "warn"],
  ["a time in round brackets", "(2026-05-01 12:00:00): ERROR a b", "error"],
  ["a date and a time under two keys", 'date=2026-05-01 time=14:00:00 tz="+0200" level=error msg="a b"', "error"],
  ["a letter before a tag", "[2026-05-01T12:00:00Z] W shop: a b", "warn"],
  ["a thread in round brackets", "2026-05-01 12:00:00 WARNING (MainThread) [shop.cart] a b", "warn"],
  ["no-break spaces", "May\u00a0\u00a01\u00a012:00:00\u00a0web1\u00a0shop:\u00a0error:\u00a0a b", "error"],
  ["zap's console with an offset", '2026-05-01T14:00:00.000+0200\tERROR\tdb: a b', "error"],
  ["a name and a level after a time with an offset", "2026-05-01T14:00:00+02:00 app ERROR: a b", "error"],
  ["a host named like a level", "2026-05-01T12:00:00Z alert sshd[1]: a b", "unknown"],
  ["JSON after a name", '2026-05-01 12:00:00 shop {"level":"error","msg":"a b"}', "error"],
  ["the date after the time", "12:00:00 2026-05-01 ERROR a b", "error"],
  ["the date and the time in columns", "2026-05-01 | 12:00:00 | ERROR | a b", "error"],
  ["the time after a progress bar", " 50%|##  | 5/10 [00:01<00:01]2026-05-01 12:00:00,000 ERROR a b", "error"],
  ["grep on a dated rotation", "/var/log/messages-20260501:May  1 12:00:00 h shop: error: a b", "error"],
  ["any case", "2026-05-01 12:00:00 [wArN] a b", "warn"],
  ["colours", "\x1b[2m2026-05-01T12:00:00Z\x1b[0m \x1b[31mERROR\x1b[0m a b", "error"],
  ["compose", "api-1  | 2026-05-01T12:00:00Z WARN a b", "warn"],
  ["kubectl", '[pod/api-x/app] 2026-05-01T12:00:00.000000000Z {"level":50,"msg":"a b"}', "error"],
  ["json-file", '{"log": "ERROR a b\\n", "stream": "stderr", "time": "2026-05-01T12:00:00Z"}', "error"],
  ["CRI", '2026-05-01T12:00:00Z stdout F level=debug msg="a b"', "debug"],
];

test.each(AT_NOON)("%s", (_, line, level) =>
  expectRecord(line, { level, time: NOON, message: "a b" }),
);

test.each([
  ["2026-05-01 12:00:00 [info] ERROR budget is fine", "info"],
  ["INFO retry ended without error", "info"],
  ["2026-05-01 12:00:00 recovered from ERROR state", "unknown"],
  ["2026-05-01 12:00:00 Received ERROR from peer", "unknown"],
  ["2026-05-01 12:00:00 Alert sent to ops", "unknown"],
  ["2026-05-01 12:00:00 I think so", "unknown"],
  ["2026-05-01 12:00:00 set level=debug", "unknown"],
  ['2026-05-01 12:00:00 INFO {"level":"error"}', "info"],
  ["2026-05-01 12:00:00 [error-handler-1] [config] INFO a", "info"],
  ["May  1 12:00:00 web-1 app[1]: got ERROR from peer", "unknown"],
  ["<14>1 2026-05-01T12:00:00Z host app 1 - - ERROR count is 0", "info"],
  ['{"PRIORITY":"6","MESSAGE":"Error rate is normal"}', "info"],
  ['{"upstream":{"level":"error"},"msg":"level=error"}', "unknown"],
  ['{"severity":"critical","level":"info"}', "info"],
  ['{"priority":1,"level":3}', "unknown"],
  ['msg="level=error" level=info', "info"],
  ['192.0.2.1 - error [01/May/2026:12:00:00 +0000] "GET /ERROR HTTP/1.1" 200 1', "info"],
])("a word elsewhere is not the level: %s", (line, level) => expectRecord(line, { level }));

suite("fields", () => {
  test("of an access line", () =>
    expectRecord(
      '2001:db8::1 - bob [01/May/2026:14:00:00 +0200] "GET /a?b=1 HTTP/2.0" 404 - "https://r.example/" "x \\"y\\"" rt=0.25',
      {
        ...{
          level: "warn",
          time: NOON,
          client: "2001:db8::1",
          user: "bob",
          method: "GET",
          path: "/a?b=1",
        },
        ...{
          status: "404",
          bytes: "0",
          referrer: "https://r.example/",
          agent: 'x "y"',
          duration: 250,
        },
      },
    ));

  test("of a request that is junk", () =>
    expectRecord('192.0.2.1 - - [01/May/2026:12:00:00 +0000] "\\x16\\x03" 400 0 "-" "-"', {
      level: "warn",
      status: "400",
    }));

  test("inside text, less the punctuation around them", async () => {
    const line = 'INFO done (status=404, user="a b") n=1,m=2 url=/a?x=1';
    await expectRecord(line, { status: "404", user: "a b", n: "1", m: "2", url: "/a?x=1" });
    expect((await read(line)).records[0].field("x")).toBeUndefined();
  });

  test("by a dotted name, nested or literal", async () => {
    const [record] = (await read('{"a":{"b.c":1,"d":{"e":2}},"f.g":3,"h":[{"i":4}]}')).records;
    expect(
      ["a.b.c", "a.d.e", "f.g", "h.0.i", "a.x"].map((name) => record.field(name)?.text),
    ).toEqual(["1", "2", "3", "4", undefined]);
  });

  test.each([
    ['{"duration":1500}', 1500],
    ['{"duration":"1m3.5s"}', 63_500],
    ['{"durationSeconds":1.1}', 1100],
    ['{"elapsed_us":1500}', 1.5],
    ['{"duration_ms":"2s"}', 2000],
    ['{"event":{"duration":2500000}}', 2.5],
    ['{"responseTime":12}', 12],
    ['{"Elapsed":"00:00:01.5"}', 1500],
    ["request_time=0.25", 250],
    ["latency=850µs", 0.85],
    ["INFO done took=2 s", 2000],
    ["duration=soon", undefined],
  ])("the duration of %s", (line, duration) => expectRecord(line, { duration }));
});

suite("overrides", () => {
  test("a unit for bare durations does not touch the others", async () => {
    await expectRecord("duration=2", { duration: 2000 }, { durationUnitMs: 1000 });
    await expectRecord("duration_ms=2", { duration: 2 }, { durationUnitMs: 1000 });
  });

  test("keys", async () => {
    const keys = { levelKey: "meta.sev", timeKey: "at", messageKey: "text" };
    const expected = { level: "error", time: NOON, message: "a" };
    await expectRecord(
      '{"level":"info","meta":{"sev":3},"msg":"b","text":"a","at":1777636800}',
      expected,
      keys,
    );
    await expectRecord("job ended meta.sev=err at=1777636800 text=a", expected, keys);
  });

  test("a pattern", () =>
    expectRecord(
      "7~E~2026-05-01 12:00~a b",
      { level: "error", time: NOON, message: "a b", shard: "7" },
      {
        pattern: compilePattern("^(?P<shard>\\d+)~(?<level>.)~(?<time>[^~]+)~(?<message>.*)"),
      },
    ));

  test("one format", async () => {
    const text = '{"level":"error"}\nERROR a\nsome level=error\n';
    const levelsAs = async (format) =>
      (await read(text, { format })).records.map((record) => describe(record).level);
    expect(await levelsAs("json")).toEqual(["error", "unknown", "unknown"]);
    expect(await levelsAs("logfmt")).toEqual(["unknown", "unknown", "error"]);
  });

  test("plain makes each line a message", async () => {
    const texts = ["2026-05-01 12:00:00 ERROR a", "  at b", "api-1 | c"];
    const { records } = await read(texts.join("\n"), { format: "plain" });
    expect(records.map(describe)).toEqual(texts.map((message) => ({ level: "unknown", message })));
  });
});

test.each(["Xyz_7 12:00:00 ERROR a", "31 Foo 12:00:00 ERROR a"])(
  "an odd date never becomes today: %s",
  (line) => expectRecord(line, { level: "error", time: undefined }),
);

test.each([
  "[Fri May  1 12:00:00 2026]",
  "2026-05-01T12:00:00,123456+00:00",
  "[  123.456789] web1 kernel:",
  "1777636800.123456 web1 kernel:",
])("the kernel's trouble is known behind %s", (header) =>
  expectRecord(`${header} Out of memory: Killed process 41 (shop)`, { level: "error" }),
);

test("the module of Apache is the logger, and zap's message may be one word", async () => {
  await expectRecord("[Fri May 01 12:00:00.000 2026] [proxy:error] [pid 3] a b", {
    logger: "proxy",
  });
  await expectRecord('2026-05-01T12:00:00Z\tINFO\tshop\tstarting\t{"a": 1}', {
    message: "starting",
    a: "1",
  });
});

test("an unusual key stays a field, though it gives the time", () =>
  expectRecord('{"created_at":"2026-05-01T12:00:00Z","msg":"a"}', {
    time: NOON,
    created_at: "2026-05-01T12:00:00Z",
  }));
