import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { lines, scratch } from "../../../test/support/tools.ts";

const SHOW = ["sh", "-c", 'printf "<%s>" "$@"; echo', "_"];
const isGnu = spawnSync("xargs", ["--version"]).stdout?.includes("GNU");

function both(box, args, input) {
  const seen = ({ status, bytes }) => ({ status, out: bytes.toString("latin1") });
  return [
    seen(box.run("worker-pool", ["--xargs", ...args], { input })),
    seen(box.run("xargs", args, { input })),
  ];
}

const input = fc
  .array(
    fc.constantFrom(
      ...[
        "a",
        "bb",
        "cccccc",
        "END",
        "{}",
        "\xe9",
        ",",
        "\0",
        "\r",
        "\f",
        "\\",
        "'",
        "''",
        '"x y"',
        "'\"'",
      ],
      ...[" ", " ", " ", "\t", "\n", "\n", "\n", " \n"],
    ),
    { maxLength: 30, size: "max" },
  )
  .map((parts) => Buffer.from(parts.join(""), "latin1"));
const flags = fc
  .tuple(
    fc.constantFrom([], [], [], ["-0"], ["-d", ","], ["-d", "\\n"], ["-E", "END"], ["-eEND"]),
    fc.constantFrom([], ["-r"]),
    fc.constantFrom(
      ...[
        [],
        ["-n", "1"],
        ["-n2"],
        ["-L", "1"],
        ["-l"],
        ["--max-lines=2"],
        ["-s", "48"],
        ["-n3", "-s48"],
      ],
      ...[["-xn3", "-s48"], ["-L2", "-s48"], ["-I", "+"], ["-i"], ["--replace"], ["-n1", "-I{}"]],
    ),
    fc.constantFrom(SHOW, [...SHOW, "+{}.", "{.}"]),
  )
  .map((parts) => parts.flat());

test.skipIf(!isGnu)("it runs the same commands as the real xargs, with the same status", () => {
  const box = scratch();
  fc.assert(
    fc.property(flags, input, (args, bytes) => {
      // At a NUL, we cut the item. xargs cuts the whole word that -I has put it in, and counts the rest for -s.
      const isAffected = args.includes("+{}.") || /-s ?48/.test(args.join(" "));
      fc.pre(!bytes.includes(0) || args.includes("-0") || !isAffected);
      const [ours, theirs] = both(box, args, bytes);
      expect(ours).toEqual(theirs);
    }),
    { numRuns: Number(process.env.RUNS ?? 120) },
  );
});

test.skipIf(!isGnu).each([
  [[], lines("a", "b")],
  [["-n1", "sh", "-c", "echo $1; exit $1", "_"], "0 1 137 0"],
  [["-n1", "sh", "-c", "echo $1; exit $1", "_"], "0 255 0 'x"],
  [["-n1", "sh", "-c", "echo $1; exit $1", "_"], "1 255 0"],
  [["-n1", "sh", "-c", "echo $1; kill -$1 $$", "_"], "0 9 0"],
  [["nowhere"], "a"],
  [["-r", "nowhere"], ""],
  [["-a", "missing", "echo"], ""],
  [["--process-slot-var=SLOT", "--max-procs=1", "--max-args=1", "sh", "-c", "echo $SLOT"], "a b"],
  [["sh", "-c", "echo $#"], lines(...Array(60_000).keys())],
])("%j ends as it does with the real xargs", (args, text) => {
  const [ours, theirs] = both(scratch(), args, text);
  expect(ours).toEqual(theirs);
});

test("a function at the top of a script gives its xargs retries", () => {
  const script = `xargs() { worker-pool --xargs --retries 2 --retry-delay 0 "$@"; }
    echo a b | xargs sh -c 'echo . >>tries; echo "$@"; [ $(wc -l <tries) = 3 ]' _`;
  expect(scratch().shell(script)).toMatchObject({ status: 0, out: "a b\n", err: "" });
});
