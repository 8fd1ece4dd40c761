import { type Batch, totalByteSize } from "../columns/column.js";
import type {
  BatchStream,
  OperatorContext,
  OperatorStage,
  Pipeline,
  Pipelines,
  Sinks,
  Step,
} from "./context.js";
import type { Output, Runner } from "./parallel/protocol.js";
import { type Job, runJob, type Tasks } from "./parallel/scheduler.js";
import { type Stage, stageOf } from "./parallel/stage.js";
import { batchSink, batchSource, pipelineRunner } from "./pipeline-runner.js";

export interface RunOptions {
  /** The consumer may stop early, so nothing is read far ahead of it. */
  readonly mayStop?: boolean;
  /** How many tasks feed one sink; asked again for each. */
  readonly tasksPerSink?: () => number;
  readonly batchSize?: number;
}

/** A pipeline over batches that the query's thread produces. */
export function streamOf(
  batches: AsyncIterable<Batch> | Iterable<Batch>,
  rows: number,
  context: OperatorContext,
): Pipeline {
  const source = context.stage(batchSource, null, { isTrivial: true });
  return { source, tasks: iteratorOf(batches), steps: [], rows, isStream: true };
}

export function iteratorOf<T>(items: AsyncIterable<T> | Iterable<T>): Tasks<T> {
  return Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
}

/** The pipelines, each with a further step. */
export async function* withStep(
  pipelines: Pipelines,
  step: OperatorStage<Step> | undefined,
): Pipelines {
  for await (const pipeline of pipelines)
    yield step ? { ...pipeline, steps: [...pipeline.steps, step] } : pipeline;
}

/** What a sink makes of a pipeline's rows, in order. */
export async function* runPipeline<Out extends Output>(
  pipeline: Pipeline,
  sink: OperatorStage<Sinks<Out>>,
  context: OperatorContext,
  options: RunOptions = {},
): AsyncGenerator<Out, void, undefined> {
  const { source, steps, rows, isStream } = pipeline;
  const stages = [source, ...steps, sink];
  const firstLocal = stages.findIndex((stage) => !stage.isPortable);
  if (firstLocal > 0 && stages.slice(0, firstLocal).some((stage) => !stage.isTrivial)) {
    // Other threads can still do all that comes before a user's function.
    const before = { ...pipeline, steps: steps.slice(0, firstLocal - 1) };
    const batches = batchesOf([before], context, options.mayStop);
    try {
      const rest = { ...streamOf(batches, rows, context), steps: steps.slice(firstLocal - 1) };
      return yield* runPipeline(rest, sink, context, { mayStop: options.mayStop });
    } finally {
      await batches.return();
    }
  }
  const { mayStop = false, batchSize = context.batchSize } = options;
  const isLocal =
    firstLocal >= 0 || (isStream && mayStop) || stages.every((stage) => stage.isTrivial);
  const isLarge = !mayStop && rows >= context.sizes.taskRows;
  const job: Job<readonly unknown[], Out> = {
    runner: stageOf(pipelineRunner, { source, steps, sink, batchSize }) as Stage<
      Runner<readonly unknown[], Out>
    >,
    tasks: grouped(pipeline.tasks, isFull(pipeline, options, context)),
    help: isLocal ? "never" : isLarge ? "at once" : "if slow",
    blocks: pipeline.blocks,
  };
  yield* runJob(job, context);
}

/** What a sink makes of all of an operator's rows, in order. */
export async function* consume<Out extends Output>(
  pipelines: AsyncIterable<Pipeline> | Iterable<Pipeline>,
  sink: OperatorStage<Sinks<Out>>,
  context: OperatorContext,
  options?: RunOptions,
): AsyncGenerator<Out, void, undefined> {
  for await (const pipeline of pipelines) yield* runPipeline(pipeline, sink, context, options);
}

/** An operator's rows on the query's own thread. No batch is empty. */
export async function* batchesOf(
  pipelines: AsyncIterable<Pipeline> | Iterable<Pipeline>,
  context: OperatorContext,
  mayStop = false,
): BatchStream {
  const sink = context.stage(batchSink, null, { isTrivial: true });
  for await (const { batch } of consume(pipelines, sink, context, { mayStop })) yield batch;
}

const MAX_GROUP_BYTES = 2 ** 24;

/** Says when a sink has been given enough tasks. One batch of a stream is too little work to send. */
function isFull(
  { isStream }: Pipeline,
  { mayStop, tasksPerSink = () => 1 }: RunOptions,
  { sizes }: OperatorContext,
): (tasks: readonly unknown[]) => boolean {
  if (!isStream || mayStop) return (tasks) => tasks.length >= tasksPerSink();
  let [rows, bytes] = [0, 0];
  return (tasks) => {
    const { length, columns } = tasks.at(-1) as Batch;
    if (tasks.length === 1) [rows, bytes] = [0, 0];
    rows += length;
    bytes += totalByteSize(columns);
    return (
      rows >= sizes.blockRows * tasksPerSink() ||
      bytes >= Math.min(sizes.taskBytes, MAX_GROUP_BYTES)
    );
  };
}

async function* grouped<Task>(
  tasks: Tasks<Task>,
  isFull: (group: readonly Task[]) => boolean,
): AsyncGenerator<Task[]> {
  const group: Task[] = [];
  try {
    for (let next; !(next = await tasks.next()).done;) {
      group.push(next.value);
      if (isFull(group)) yield group.splice(0);
    }
  } catch (error) {
    // An error in an earlier task comes first.
    if (group.length > 0) yield group;
    throw error;
  }
  if (group.length > 0) yield group;
}
