import { randomUUID } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import { CallError, type Channel } from "./channel.js";
import { SparkError } from "./errors.js";
import type { ExecuteResponse } from "./protocol.js";

const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 1000;

/**
 * Runs a plan and gives its responses, each once. It ends normally only after the server has said
 * that the result is complete. Leaving early, or aborting, stops the work on the cluster.
 */
export async function* execute(
  channel: Channel,
  plan: object,
  signal: AbortSignal,
): AsyncGenerator<ExecuteResponse> {
  signal.throwIfAborted();
  const operationId = randomUUID();
  const requestOptions = [
    { reattachOptions: { reattachable: true } },
    {
      resultChunkingOptions: {
        allowArrowBatchChunking: true,
        preferredArrowChunkSize: chunkSize(channel),
      },
    },
  ];
  let stream = channel.stream<ExecuteResponse>(
    "ExecutePlan",
    { plan, operationId, requestOptions },
    signal,
  );
  let lastResponseId: string | undefined;
  let outage: { since: number; waitMs: number } | undefined;
  let complete = false;

  let released: Promise<void> | undefined;
  const release = (): Promise<void> =>
    (released ??= releaseOperation(
      channel,
      operationId,
      complete,
      signal.aborted && !lastResponseId,
    ));
  // The reader may be paused between two batches when the signal comes.
  signal.addEventListener("abort", release);
  try {
    // Spark ends a stream after two minutes, and expects to be asked for the rest. The plan itself
    // is never sent twice, since it may be a write that has already happened.
    for (;;) {
      try {
        for await (const response of stream) {
          [lastResponseId, outage] = [response.responseId, undefined];
          if ((complete = response.resultComplete !== undefined)) return;
          yield response;
        }
        outage = undefined;
      } catch (error) {
        if (!(error instanceof CallError)) throw error;
        const isForgotten = /INVALID_HANDLE\.OPERATION_|INVALID_CURSOR\.POSITION_/.test(
          error.message,
        );
        if (isForgotten) throw lost(channel, error.message);
        if (!error.isTransient) throw error;
        outage ??= { since: performance.now(), waitMs: FIRST_RETRY_MS };
        if (performance.now() - outage.since > channel.timeoutMs)
          throw lost(channel, error.message);
      }
      await setTimeout(outage?.waitMs ?? FIRST_RETRY_MS, null, { signal }).catch(() => {});
      if (outage) outage.waitMs = Math.min(outage.waitMs * 2, LONGEST_RETRY_MS);
      stream = channel.stream("ReattachExecute", { operationId, lastResponseId }, signal);
    }
  } finally {
    signal.removeEventListener("abort", release);
    void release();
  }
}

/** Well under the limit, which also has to hold the rest of a message. Spark's least is 1 KiB. */
function chunkSize({ maxMessageBytes }: Channel): number {
  return Math.max(Math.min(Math.floor(maxMessageBytes / 2), 16 * 1024 * 1024), 1024);
}

function lost(channel: Channel, cause: string): SparkError {
  return new SparkError(
    `The connection to Spark at ${channel.address} was lost before the result was complete. ${cause}`,
  );
}

/** Failures are dropped: the query has its outcome already, and Spark clears what is abandoned. */
async function releaseOperation(
  channel: Channel,
  operationId: string,
  complete: boolean,
  mayBeOnItsWay: boolean,
): Promise<void> {
  const interruptType = "INTERRUPT_TYPE_OPERATION_ID";
  const interrupt = (): Promise<{ interruptedIds?: string[] }> =>
    channel.call("Interrupt", { operationId, interruptType });
  try {
    const stopped = complete || (await interrupt()).interruptedIds;
    // The interrupt can overtake the plan, which would then run with nobody waiting for it.
    if (!stopped && mayBeOnItsWay) await setTimeout(LONGEST_RETRY_MS).then(interrupt);
    await channel.call("ReleaseExecute", { operationId, releaseAll: {} });
  } catch (error) {
    if (!(error instanceof SparkError)) throw error;
  }
}
