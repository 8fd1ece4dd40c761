import type { OperatorContext, OperatorStage, Pipeline, Sinks } from "../context.js";
import { charge, newCounters } from "../memory.js";
import { consume } from "../pipeline.js";
import {
  type Block,
  blockSource,
  blockWriter,
  type Span,
  type Stored,
  type WriterSetup,
} from "./blocks.js";
import { partitionCount, type Partitioning } from "./partitioning.js";
import { newSpillFile, releaseSpillFile, type SpillFile } from "./spill-file.js";

export interface Size {
  readonly rows: number;
  readonly bytes: number;
}

/**
 * Rows divided into partitions, which threads fill together and then take whole. Blocks stay in shared
 * memory while there is room, and go to disk after that. Every blocking operator stands on this.
 */
export class RowStore {
  readonly writer: OperatorStage<Sinks<Block>>;
  readonly partitions: number;
  /** The position that the next row gets, in a store that numbers its rows. */
  nextPosition = 0;
  private blocks: Block[] = [];
  private readonly setup: WriterSetup;
  private isReleased = false;

  /** With `numbersRows`, each row gains a last column, which is its position. */
  constructor(
    private readonly context: OperatorContext,
    readonly partitioning: Partitioning,
    numbersRows = false,
  ) {
    const { account, spillDirectory, sizes } = context;
    const file = spillDirectory === null ? null : newSpillFile(spillDirectory);
    const limits = { blockRows: sizes.blockRows, blockBytes: sizes.taskBytes / 2 };
    this.setup = { partitioning, numbersRows, account, charged: newCounters(1), file, ...limits };
    this.writer = context.stage(blockWriter, this.setup, {
      isTrivial: partitioning.kind === "single",
    });
    this.partitions = partitionCount(partitioning);
    context.defer(() => this.release());
  }

  get all(): Span {
    return { from: 0, to: this.partitions };
  }

  get isSpilled(): boolean {
    return this.blocks.some(({ place }) => !("batch" in place));
  }

  /** What a thread needs in order to read it. */
  get stored(): Stored {
    return { blocks: this.blocks, file: this.file };
  }

  private get file(): SpillFile | null {
    return this.setup.file;
  }

  /** Takes a block that `writer` made. Blocks must come in their rows' order. */
  add(block: Block): void {
    this.blocks.push(
      this.setup.numbersRows ? { ...block, firstPosition: this.nextPosition } : block,
    );
    this.nextPosition += block.length;
  }

  /** Numbers its rows as if this many had come before them. */
  shiftPositions(by: number): void {
    this.nextPosition += by;
    this.blocks = this.blocks.map((block) => ({
      ...block,
      firstPosition: (block.firstPosition ?? 0) + by,
    }));
  }

  async fill(pipelines: AsyncIterable<Pipeline> | Iterable<Pipeline>): Promise<this> {
    const { context } = this;
    for await (const pipeline of pipelines) {
      // With no step to keep in the cache, batches as large as a block save a copy.
      const isBare = pipeline.steps.every((step) => step.isTrivial);
      const batchSize = isBare ? context.sizes.blockRows : context.batchSize;
      for await (const block of consume([pipeline], this.writer, context, { batchSize }))
        this.add(block);
    }
    return this;
  }

  sizeOf({ from, to }: Span): Size {
    let [rows, bytes] = [0, 0];
    for (const { cuts, size, length } of this.blocks) {
      rows += cuts[to] - cuts[from];
      bytes += (size * (cuts[to] - cuts[from])) / length;
    }
    return { rows, bytes };
  }

  /** The rows of some partitions, a few blocks a task. */
  read(span: Span = this.all): Pipeline {
    return this.pipelineOf(this.blocks.values(), span);
  }

  /** Like `read`, for the last time. If that is all of the store, it lets go of each block on the way. */
  drain(span: Span = this.all): Pipeline {
    if (this.sizeOf(span).rows < this.sizeOf(this.all).rows) return this.read(span);
    return this.pipelineOf(this.takeBlocks(), span);
  }

  release(): void {
    if (this.isReleased) return;
    this.isReleased = true;
    this.blocks = [];
    this.refund(Number(Atomics.load(this.setup.charged, 0)));
    if (this.file) releaseSpillFile(this.file);
  }

  private pipelineOf(blocks: Iterable<Block>, span: Span): Pipeline {
    const { context, file } = this;
    const source = context.stage(blockSource, { file, span }, { isTrivial: !this.isSpilled });
    return {
      source,
      tasks: inTasks(blocks, span, context),
      steps: [],
      rows: this.sizeOf(span).rows,
    };
  }

  private *takeBlocks(): Generator<Block> {
    const blocks = this.blocks.reverse();
    this.blocks = [];
    for (let block; (block = blocks.pop());) {
      if ("batch" in block.place) this.refund(block.size);
      yield block;
    }
  }

  private refund(bytes: number): void {
    Atomics.sub(this.setup.charged, 0, BigInt(bytes));
    charge(this.context.account, -bytes);
  }
}

function* inTasks(
  blocks: Iterable<Block>,
  { from, to }: Span,
  { sizes }: OperatorContext,
): Generator<Block[]> {
  let [task, rows, bytes] = [[] as Block[], 0, 0];
  for (const block of blocks) {
    const count = block.cuts[to] - block.cuts[from];
    if (count > 0) task.push(block);
    rows += count;
    bytes += (block.size * count) / block.length;
    if (rows < sizes.blockRows && bytes < sizes.taskBytes / 2) continue;
    yield task;
    [task, rows, bytes] = [[], 0, 0];
  }
  if (task.length > 0) yield task;
}
