// The program of a worker thread. The build makes it a file of its own, so that it starts quickly.

import { parentPort, workerData } from "node:worker_threads";
import { instantiate, type KernelExports } from "../kernel/module.ts";
import { type BlockPlan, BlockRing } from "./block-ring.ts";

export interface ThreadSetup {
  readonly module: WebAssembly.Module;
  readonly memories: readonly WebAssembly.Memory[];
}

const { module, memories }: ThreadSetup = workerData;
const instances: { bytes: Buffer; exports: KernelExports }[] = [];

/** Opened on first use, which is when this thread has the instance to itself. */
function instanceAt(index: number): (typeof instances)[number] {
  if (instances[index]) return instances[index];
  const memory = memories[index] as WebAssembly.Memory;
  const exports = instantiate(module, memory);
  instances[index] = { bytes: Buffer.from(memory.buffer), exports };
  return instances[index];
}

parentPort?.on("message", (plan: BlockPlan) => new BlockRing(plan, instanceAt).work());
