import { availableParallelism } from "node:os";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { SplittableFile } from "@pipewright/sources";
import type { KernelInstance } from "../kernel/instance.ts";
import type { Kernel } from "../kernel/kernel.ts";
import { BlockRing, controlBytes } from "./block-ring.ts";
import { BlockSource } from "./block-source.ts";
import type { ThreadSetup } from "./scan-thread.ts";

export interface PoolSizes {
  readonly threads: number;
  readonly blockBytes: number;
  readonly overlapBytes: number;
}

/** More would only wait for the main thread, which sees every record. */
const MOST_THREADS = 3;
const INSTANCES_FOR_A_THREAD = 2;

function usualSizes(): PoolSizes {
  const threads = Math.min(MOST_THREADS, availableParallelism() - 1);
  return { threads, blockBytes: 2 * 1024 * 1024, overlapBytes: 4096 };
}

/** Worker threads that scan ahead for one kernel, in one file at a time. */
export class ScanPool {
  private readonly instances: KernelInstance[];
  private readonly workers: Worker[];

  constructor(
    kernel: Kernel,
    private readonly sizes = usualSizes(),
  ) {
    const { threads, blockBytes, overlapBytes } = sizes;
    this.instances = Array.from({ length: INSTANCES_FOR_A_THREAD * (threads + 1) }, () =>
      kernel.addInstance(blockBytes + overlapBytes),
    );
    const workerData: ThreadSetup = {
      module: this.instanceAt(0).module,
      memories: this.instances.map(({ memory }) => memory),
    };
    this.workers = Array.from({ length: threads }).flatMap(() => startThread(workerData) ?? []);
  }

  open({ descriptor, from, to, size, onRead }: SplittableFile): BlockSource {
    const { blockBytes, overlapBytes } = this.sizes;
    const instanceCount = this.instances.length;
    const plan = {
      descriptor,
      from,
      to,
      blockCount: Math.max(0, Math.ceil((size - from - overlapBytes) / blockBytes)),
      blockBytes,
      overlapBytes,
      instanceCount,
      control: new SharedArrayBuffer(controlBytes(instanceCount)),
    };
    for (const worker of this.workers) worker.postMessage(plan);
    const instanceAt = (index: number): KernelInstance => this.instanceAt(index);
    return new BlockSource(new BlockRing(plan, instanceAt), instanceAt, onRead);
  }

  close(): void {
    for (const worker of this.workers) void worker.terminate();
  }

  private instanceAt(index: number): KernelInstance {
    return this.instances[index] as KernelInstance;
  }
}

/** A thread that cannot start, as under a limit on tasks, leaves its share to the others. */
function startThread(workerData: ThreadSetup): Worker | undefined {
  try {
    // With streams of its own, it does not make Node open ours, which would turn them non-blocking.
    const options = { workerData, stdout: true, stderr: true, env: {}, execArgv: [] };
    const worker = new Worker(join(__dirname, "scan-thread.cjs"), options);
    worker.on("error", () => {}).unref();
    return worker;
  } catch {
    return undefined;
  }
}
