import { type Call, makeCall } from "../../sinks/encoder.js";
import type { Output, Runner } from "./protocol.js";
import { runJob, type SchedulerContext } from "./scheduler.js";
import { Routine, stageOf } from "./stage.js";

export const caller = new Routine(
  import.meta.url,
  "caller",
  (): Runner<Call, Output & { result: unknown }> =>
    async function* (call) {
      yield { result: await makeCall(call) };
    },
);

/** The results of a writer's calls, in order. Each call holds a part of a file, so few run ahead. */
export async function* makeCalls(
  calls: AsyncIterable<Call>,
  context: SchedulerContext,
): AsyncGenerator<unknown> {
  const tasks = calls[Symbol.asyncIterator]();
  const job = {
    runner: stageOf(caller, null),
    tasks,
    help: "if slow",
    depth: context.threads * 2,
  } as const;
  try {
    for await (const { result } of runJob(job, context)) yield result;
  } finally {
    await tasks.return?.();
  }
}
