/** `no` is a clean negative answer; `trouble` means the command could not do its job. */
export const Exit = {
  ok: 0,
  no: 1,
  trouble: 2,
  /** EX_TEMPFAIL of sysexits.h. */
  tryLater: 75,
  // As xargs and the shells have them.
  jobFailed: 123,
  jobRefused: 124,
  jobKilled: 125,
  cannotRun: 126,
  notFound: 127,
  brokenPipe: 141,
} as const;
