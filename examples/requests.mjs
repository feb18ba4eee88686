// Prints an hour of a shop's log, the same each time. One host is failing, and searches are slow for ten minutes.

let state = 2026;
function draw(below) {
  state = (state * 48271) % 2147483647;
  return state % below;
}

const PATHS = ["/", "/cart", "/search", "/checkout"];
const START = Date.UTC(2026, 4, 1, 9);
const lines = [];
for (let number = 0; number < 6000; number++) {
  const [host, path] = [`web-${1 + draw(5)}`, PATHS[draw(PATHS.length)]];
  const [begunAt, minute] = [START + 600 * number, Math.floor(number / 100)];
  const isSlow = path === "/search" && draw(100) < (minute >= 40 && minute < 50 ? 90 : 3);
  const duration = isSlow ? 1200 + draw(2000) : 20 + draw(180);
  const isBurst = host === "web-3" && minute === 22;
  const fails = isBurst || draw(1000) < (host === "web-3" ? 60 : 4);
  const id = (0x10000000 + draw(0x40000000)).toString(16);
  const log = (afterMs, level, message, more = "") =>
    lines.push(
      `${new Date(begunAt + afterMs).toISOString()} ${level} ${message} request_id=${id} host=${host} path=${path}${more}`,
    );
  log(0, "INFO", "request begun");
  if (fails) log(10, "WARN", "waiting for a database connection");
  const failure = isBurst ? "connection pool exhausted" : "upstream timed out";
  log(
    duration,
    fails ? "ERROR" : "INFO",
    fails ? failure : "request served",
    ` status=${fails ? 503 : 200} duration=${duration}ms`,
  );
}
console.log(lines.sort().join("\n"));
