import type { Piece } from "@pipewright/log-records";

/** One input's way into the merge. */
export interface MergeInput {
  push(piece: Piece): void;
  /** The input has nothing more for now, so the others need not wait for it. */
  rest(): void;
  /** A promise while this input is ahead of the others. */
  ready(): Promise<void> | undefined;
}

interface MergeQueue {
  readonly order: number;
  pieces: Piece[];
  next: number;
  /** The time of the piece at `next`. One that has none keeps its place behind the last that had. */
  time: number;
  isResting: boolean;
  wake: (() => void) | undefined;
}

/** Interleaves inputs by time. Each input's own order is kept, and of equal times the earlier operand goes first. */
export class Merger {
  /** The queues that have a piece, latest first. */
  private readonly waiting: MergeQueue[] = [];
  /** How many inputs are being read and have no piece queued. Nothing can be passed on until none is. */
  private awaited = 0;
  private laneCount = 0;

  constructor(private readonly emit: (piece: Piece) => void) {}

  /** Add every input before the first piece comes. */
  addLane(): MergeInput {
    const queue: MergeQueue = {
      order: this.laneCount++,
      pieces: [],
      next: 0,
      time: -Infinity,
      isResting: false,
      wake: undefined,
    };
    this.awaited++;
    return {
      push: (piece) => {
        if (queue.pieces.push(piece) > 1) return;
        this.insert(queue);
        if (!queue.isResting) this.awaited--;
        this.drain();
      },
      rest: () => {
        if (!queue.isResting && queue.pieces.length === 0) this.awaited--;
        queue.isResting = true;
        this.drain();
      },
      ready: () =>
        queue.pieces.length === 0
          ? undefined
          : new Promise((resolve) => {
              queue.wake = resolve;
            }),
    };
  }

  private drain(): void {
    while (this.awaited === 0) {
      const queue = this.waiting.pop();
      const piece = queue?.pieces[queue.next++];
      if (!queue || !piece) return;
      this.emit(piece);
      if (queue.next < queue.pieces.length) {
        this.insert(queue);
        continue;
      }
      [queue.pieces, queue.next] = [[], 0];
      if (!queue.isResting) this.awaited++;
      queue.wake?.();
    }
  }

  private insert(queue: MergeQueue): void {
    const piece = queue.pieces[queue.next];
    if (piece?.from === 0) queue.time = piece.verdict.position ?? queue.time;
    const goesLater = (other: MergeQueue): boolean =>
      other.time > queue.time || (other.time === queue.time && other.order > queue.order);
    this.waiting.splice(this.waiting.findLastIndex(goesLater) + 1, 0, queue);
  }
}
