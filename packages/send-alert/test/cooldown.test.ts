import { expect, test } from "vitest";
import { httpServer } from "../../../test/support/servers.ts";
import { lines } from "../../../test/support/tools.ts";
import { checkLine, SPOOL, sender, textsOf } from "./support.ts";

async function setUp() {
  const [site, box] = [await httpServer(), sender()];
  /** What reaches the webhook. */
  const tell = async (input, ...args) => {
    site.requests.length = 0;
    expect(await box.send(input, "--cooldown", "1h", "--webhook", site.url, ...args)).toMatchObject(
      { status: 0, err: "" },
    );
    return textsOf(site);
  };
  const passAnHour = () => {
    const state = JSON.parse(box.read(`${SPOOL}/cooldown.json`));
    for (const kind of Object.values(state.kinds)) kind.since -= 3_600_000;
    box.write(`${SPOOL}/cooldown.json`, JSON.stringify(state));
  };
  return { site, box, tell, passAnHour };
}

test("each kind of error is told once, and what was held back when the time ends", async () => {
  const { site, tell, passAnHour } = await setUp();
  expect(await tell("ERROR order 17 not charged at /a/b")).toHaveLength(1);
  expect(await tell(lines("ERROR order 204 not charged at /c", "ERROR fan stopped"))).toEqual([
    "ERROR fan stopped",
  ]);
  expect(
    await tell(lines("ERROR order 3 not charged at /d", "ERROR order 3 not charged at /d")),
  ).toEqual([]);
  passAnHour();
  expect(await tell("", "--no-cooldown")).toEqual(["ERROR order 3 not charged at /d"]);
  expect(site.accepted()).toMatchObject([{ total: 3, text: expect.stringContaining("held back") }]);
  expect(await tell(lines("ERROR order 5 not charged at /e", "ERROR fan stopped"))).toEqual([
    "ERROR fan stopped",
  ]);
  passAnHour();
  await tell("ERROR order 6 not charged at /f");
  expect(site.accepted()).toMatchObject([{ total: 2 }]);
});

test("another subject, destination or program has a cooldown of its own", async () => {
  const { tell } = await setUp();
  const line = (app) => `May  1 12:00:00 web1 ${app}[41]: ERROR refused`;
  await tell(line("shop"));
  for (const [text, ...args] of [
    [line("till")],
    [line("shop"), "-s", "other"],
    [line("shop"), "--ntfy", (await httpServer()).url],
  ])
    expect(await tell(text, ...args)).toHaveLength(1);
});

test("a report is held back or told as a whole", async () => {
  const { tell } = await setUp();
  await tell(lines("Disks", "ERROR sda is slow", "root 91%"));
  expect(await tell(lines("Disks", "ERROR sda is slow", "root 93%"))).toEqual([]);
  expect((await tell(lines("Disks", "home 5%", "ERROR sda is slow"))).join("\n")).toContain(
    "Disks\nhome 5%",
  );
});

test("a check's change is never held back, nor a job with another key", async () => {
  const { tell } = await setUp();
  const job = (key) => JSON.stringify({ level: "error", message: "job failed", key });
  const counts = [];
  for (const input of [
    checkLine("web1", "down"),
    checkLine("web2", "down"),
    checkLine("web1", "up"),
    checkLine("web1", "down"),
    checkLine("web1", "down", "down"),
    checkLine("web1", "down"),
    job("/in/1.csv"),
    job("/in/2.csv"),
    job("/in/1.csv"),
  ])
    counts.push((await tell(input)).length);
  expect(counts).toEqual([1, 1, 1, 1, 1, 0, 1, 1, 0]);
});

test("a live stream tells what it held back by itself", async () => {
  const { site, box } = await setUp();
  const running = box.start("send-alert", [
    "--cooldown",
    "2s",
    "--window",
    "10ms",
    "--webhook",
    site.url,
  ]);
  running.child.stdin.write("ERROR a 1\n");
  await expect.poll(() => site.requests.length).toBe(1);
  running.child.stdin.write("ERROR a 2\n");
  await expect.poll(() => textsOf(site)).toEqual(["ERROR a 1", "ERROR a 2"]);
});

test("where the cooldown cannot be kept, nothing is held back", async () => {
  const { site, box } = await setUp();
  for (const text of ["ERROR a 1", "ERROR a 2"])
    await box.send(text, "--cooldown", "1h", "--webhook", site.url, "--spool", "/dev/null/s");
  expect(textsOf(site)).toHaveLength(2);
});

test("one message with another cause is another kind", async () => {
  const { tell } = await setUp();
  const failure = (fields) => JSON.stringify({ level: "error", msg: "request failed", ...fields });
  const trace = (type) =>
    lines("ERROR Unhandled", "Traceback (most recent call last):", '  File "a.py", line 1', type);
  for (const input of [
    failure({ error: "client 17 closed the connection" }),
    failure({ error: "no space left on device" }),
    failure({ err: { type: "TypeError" } }),
    failure({ err: { type: "DbError" } }),
    trace("KeyError: 1"),
    trace("MemoryError: 1"),
  ])
    expect(await tell(input)).toHaveLength(1);
  expect(await tell(failure({ error: "client 18 closed the connection" }))).toEqual([]);
});

test("records without a message are told apart by what their fields say", async () => {
  const { tell } = await setUp();
  const told = async (problem) => (await tell(JSON.stringify({ level: "error", problem }))).length;
  const counts = [];
  for (const problem of ["disk 1 is full", "no database", "disk 22 is full"])
    counts.push(await told(problem));
  expect(counts).toEqual([1, 1, 0]);
});

test("a storm of more kinds than an alert lists is held back as a whole, and counted", async () => {
  const { site, tell, passAnHour } = await setUp();
  const word = (n) => String(n).replace(/\d/g, (digit) => "ghijklmnop"[digit]);
  const storm = lines(...Array.from({ length: 5200 }, (_, n) => `ERROR no user ${word(n)}`));
  const totalsAfter = async (input) => {
    await tell(input);
    return site.accepted().map(({ total }) => total);
  };
  expect([await totalsAfter(storm), await totalsAfter(storm)]).toEqual([[5200], []]);
  passAnHour();
  expect(await totalsAfter("")).toEqual([5200]);
});
