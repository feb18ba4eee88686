import type { Grammar, LinesAhead, ReadLine } from "../grammar/grammar.ts";
import type { Kernel } from "../kernel/kernel.ts";
import { TemplateStore } from "../kernel/store.ts";
import { COLUMN_COUNT, PRINT_ROOT, SCAN_ROOT } from "../kernel/template-format.ts";
import { Trace } from "../matching/trace.ts";
import { type Action, scanActions } from "./actions.ts";
import type { KernelColumns } from "./columns.ts";
import { KeyTable } from "./key-table.ts";
import { writeNeedles } from "./needles.ts";
import { printActions } from "./print-actions.ts";
import { Steps, Untemplatable } from "./steps.ts";
import { TemplateTree } from "./template-tree.ts";

/** Learning a template costs about as much as reading five lines, so after the first ones it is rationed. */
const FIRST_ATTEMPTS = 4000;
const LINES_FOR_AN_ATTEMPT = 100;
/** A kind of line that has come less often than this may never come again. */
const MISSES_BEFORE_LEARNING = 4;
const MOST_COUNTED_PLACES = 100_000;

/** All that the kernels of one command know, and the way in which they learn more. */
export class Templates {
  readonly store = new TemplateStore();
  private readonly scanTree = new TemplateTree(this.store, SCAN_ROOT);
  private readonly printTree = new TemplateTree(this.store, PRINT_ROOT);
  private readonly keys: KeyTable;
  private attempts = 0;
  private linesRead = 0;
  /** How often lines have left the known templates at each place. */
  private readonly misses = new Map<number, number>();

  /** `missesBeforeLearning` can be Infinity, to have the grammar read every line. */
  constructor(
    readonly grammar: Grammar,
    readonly columns: KernelColumns,
    private missesBeforeLearning = grammar.hasRegex ? Infinity : MISSES_BEFORE_LEARNING,
  ) {
    const { store } = this;
    this.keys = new KeyTable(grammar.rules, columns, store);
    store.set(COLUMN_COUNT, columns.all.length);
    if (columns.needles.length > 0) writeNeedles(store, columns.needles, columns.skipsLines);
  }

  get canPrint(): boolean {
    return !this.printTree.isEmpty;
  }

  /** For a large input, in which every kind of line is likely to come again. */
  learnAtOnce(): void {
    if (this.missesBeforeLearning < Infinity) this.missesBeforeLearning = 0;
  }

  /** Reads a line that the kernel has just missed. True as the second result if it now has a template. */
  read(kernel: Kernel, line: number, lookahead: LinesAhead): [ReadLine, isLearnt: boolean] {
    const trace = this.startTrace(this.scanTree, kernel);
    const read = this.grammar.read(kernel.lineAt(line), lookahead, trace);
    const actions = trace && scanActions(read, this.columns.all, trace);
    return [
      read,
      trace !== undefined && this.learn(this.scanTree, kernel, trace, read.code, actions),
    ];
  }

  /** Learns to print a line that the kernel has just missed. False if it did not. */
  learnToPrint(kernel: Kernel, line: number): boolean {
    const trace = this.startTrace(this.printTree, kernel);
    if (!trace) return false;
    const { reading } = this.grammar.read(kernel.lineAt(line), undefined, trace);
    return this.learn(
      this.printTree,
      kernel,
      trace,
      0,
      trace.isUntraceable ? [] : printActions(reading, trace),
    );
  }

  private startTrace(tree: TemplateTree, kernel: Kernel): Trace | undefined {
    const allowed = FIRST_ATTEMPTS + ++this.linesRead / LINES_FOR_AN_ATTEMPT;
    const { miss } = kernel;
    if (this.attempts >= allowed || !tree.canGrowAt(miss)) return undefined;
    const place = tree.isEmpty ? 0 : 4096 * miss.step + 256 * miss.lane + miss.byte;
    const misses = this.misses.get(place) ?? 0;
    if (this.misses.size === MOST_COUNTED_PLACES) this.misses.clear();
    this.misses.set(place, misses + 1);
    if (misses < this.missesBeforeLearning) return undefined;
    this.attempts++;
    return new Trace(this.keys);
  }

  private learn(
    tree: TemplateTree,
    kernel: Kernel,
    trace: Trace,
    code: number,
    actions: Action[] | undefined,
  ): boolean {
    // What is asked of the reading later is no part of this template.
    trace.isUntraceable = true;
    if (!actions) return false;
    try {
      const steps = new Steps(trace);
      if (steps.hasWalk && this.keys.prepare() && this.keys.isTooLarge) return false;
      tree.add(steps, code, actions, kernel.miss);
      kernel.catchUp();
      return true;
    } catch (error) {
      if (error instanceof Untemplatable) return false;
      throw error;
    }
  }
}
