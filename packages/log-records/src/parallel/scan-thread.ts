// The program of a worker thread. The build makes it a file of its own, so that it starts quickly.

import { parentPort, workerData } from "node:worker_threads";
import { type ColumnRoles, type Exports, instantiate } from "../scanner/module.ts";
import { type BlockPlan, BlockRing } from "./block-ring.ts";

export interface ThreadSetup {
  readonly module: WebAssembly.Module;
  readonly memories: readonly WebAssembly.Memory[];
  readonly roles: ColumnRoles;
}

const { module, memories, roles }: ThreadSetup = workerData;
const banks: { bytes: Buffer; exports: Exports }[] = [];

/** Opened on first use, which is when this thread has the bank to itself. */
function bankAt(index: number): (typeof banks)[number] {
  if (banks[index]) return banks[index];
  const memory = memories[index] as WebAssembly.Memory;
  const exports = instantiate(module, memory);
  exports.setColumns(...roles);
  banks[index] = { bytes: Buffer.from(memory.buffer), exports };
  return banks[index];
}

parentPort?.on("message", (plan: BlockPlan) => new BlockRing(plan, bankAt).work());
