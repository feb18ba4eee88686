// Runs tasks at once, within bounds. `mapPool` reads items only as fast as it runs them, and gives each
// exactly one outcome. A policy (retry, time-out, rate limit, breaker) wraps one task, and policies combine.
//
// This package is published as pipewright/worker-pool, and imports nothing else of ours. All that is
// exported here is public, and docs/library.md describes it.

export {
  type BreakerOptions,
  type BreakerStats,
  CircuitOpenError,
  circuitBreaker,
} from "./breaker.ts";
export { combinePolicies, type Policy, type Task } from "./policy.ts";
export {
  mapPool,
  type Outcome,
  type Pool,
  type PoolOptions,
  type PoolStats,
  type TaskContext,
} from "./pool.ts";
export { type RateOptions, type RateStats, rateLimit } from "./rate-limit.ts";
export { type RetryOptions, type RetryStats, retry } from "./retry.ts";
export { runPool } from "./run-pool.ts";
export { TimeoutError, type TimeoutOptions, type TimeoutStats, timeout } from "./timeout.ts";
