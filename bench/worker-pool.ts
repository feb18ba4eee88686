import type { Race } from "./race.ts";

const JOBS = 1000;
const MANY_JOBS = 30_000;

export function* workerPoolRaces(): Generator<Race> {
  const ours = `seq ${JOBS} | worker-pool -P 2 /bin/echo`;
  const job = "1,000 runs of `/bin/echo`, two at once";
  const check: Race["check"] = ["sort -u | wc -l", JOBS];
  yield {
    job,
    ours,
    check,
    peer: ["xargs", `seq ${JOBS} | xargs -P 2 -n 1 /bin/echo`],
    limit: 1.25,
    rounds: 9,
  };
  const parallel = `seq ${JOBS} | HOME=$PWD parallel --will-cite -j 2 /bin/echo`;
  yield { job, ours, check, peer: ["GNU parallel", parallel], limit: 0.3, rounds: 3 };
  yield {
    job: "The first 30,000 jobs of endless input",
    ours: `{ yes | worker-pool -P 2 /bin/echo; true; } | head -n ${MANY_JOBS}`,
    check: ["wc -l", MANY_JOBS],
    rounds: 1,
  };
}
