import { randomUUID } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import { Backoff, LONGEST_RETRY_MS } from "./backoff.js";
import { CallError, type Channel } from "./channel.js";
import { SparkError } from "./errors.js";
import type { ExecuteResponse } from "./protocol.js";

const FORGOTTEN = /INVALID_HANDLE\.OPERATION_|INVALID_CURSOR\.POSITION_/;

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
  let lastResponseId: string | undefined;
  const send = (): AsyncGenerator<ExecuteResponse> =>
    channel.stream("ExecutePlan", { plan, operationId, requestOptions }, signal);
  const reattach = (): AsyncGenerator<ExecuteResponse> =>
    channel.stream("ReattachExecute", { operationId, lastResponseId }, signal);
  const acknowledge = acknowledger(channel, operationId);
  let open = send;
  let hasArrived = false;
  let outage: Backoff | undefined;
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
    // Spark ends a stream after two minutes, and expects to be asked for the rest.
    for (;;) {
      const stream = open();
      const stopWatching = outage && whenHolding(channel, () => (outage = undefined));
      open = reattach;
      try {
        for await (const response of stream) {
          stopWatching?.();
          [lastResponseId, hasArrived, outage] = [response.responseId, true, undefined];
          if ((complete = response.resultComplete !== undefined)) return;
          acknowledge(lastResponseId);
          yield response;
        }
        [hasArrived, outage] = [true, undefined];
      } catch (error) {
        if (!(error instanceof CallError)) throw error;
        const { message, failure } = error;
        // A write cannot happen twice this way: Spark refuses an id that it runs or has dropped.
        if (!hasArrived && message.includes("INVALID_HANDLE.OPERATION_NOT_FOUND")) open = send;
        else if (message.includes("INVALID_HANDLE.OPERATION_ALREADY_EXISTS")) hasArrived = true;
        else if (FORGOTTEN.test(message)) throw lost(channel, message);
        else if (failure === "refused") throw error;
        outage ??= new Backoff(channel.timeoutMs);
        if (outage.isOver) throw lost(channel, message);
      } finally {
        stopWatching?.();
      }
      await (outage ?? new Backoff(0)).pause({ signal });
    }
  } finally {
    signal.removeEventListener("abort", release);
    void release();
  }
}

/**
 * Calls back once a stream that has just been opened proves to hold, unless it is stopped first. A
 * long query sends nothing, not even headers, and a gateway may be slow to fail, so the proof is
 * that the stream lasts a while and the server answers another call meanwhile.
 */
function whenHolding(channel: Channel, callback: () => void): () => void {
  const controller = new AbortController();
  const { signal } = controller;
  setTimeout(Math.min(LONGEST_RETRY_MS, channel.timeoutMs / 4), null, { signal })
    .then(() => channel.version(signal))
    .then(callback, () => {});
  return () => controller.abort();
}

/** Lets Spark drop the responses that have come. One call at a time names the latest of them. */
function acknowledger(channel: Channel, operationId: string): (responseId?: string) => void {
  let waiting: string | undefined;
  let isBusy = false;
  return async (responseId) => {
    waiting = responseId;
    if (isBusy) return;
    for (isBusy = true; waiting !== undefined;) {
      const releaseUntil = { responseId: waiting };
      waiting = undefined;
      // If this fails, Spark only keeps them for longer.
      await channel.call("ReleaseExecute", { operationId, releaseUntil }).catch(() => {});
    }
    isBusy = false;
  };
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
