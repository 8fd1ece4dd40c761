import { userInfo } from "node:os";
import { setTimeout } from "node:timers/promises";
import * as grpc from "@grpc/grpc-js";
import { Backoff, LONGEST_RETRY_MS } from "./backoff.js";
import type { Endpoint } from "./connection-string.js";
import { SparkError } from "./errors.js";
import { type AnalyzeResponse, describeMethod, type Method } from "./protocol.js";

export interface ChannelOptions {
  /** The certificates to trust, in PEM, in place of Node's own. */
  readonly ca?: string | Uint8Array;
  /** How long to wait for an answer that takes the server no work, and for a lost connection. */
  readonly timeoutMs: number;
}

/** The server answered with an error, or the connection failed in one of two ways. */
type Failure = "refused" | "unreachable" | "silent";

/** A call that failed. Its message is fit to show, and it holds nothing else of the request. */
export class CallError extends SparkError {
  constructor(
    message: string,
    readonly failure: Failure,
  ) {
    super(message);
  }
}

const CONNECTION_POLL_MS = 10;
/** What Spark's own clients use, and its servers allow from 4.3. */
export const PING_MS = 60_000;
/** Older servers hang up on a client that keeps pinging more than once in five minutes. */
const CAUTIOUS_PING_MS = 310_000;
/** Nobody waits for these, so their retries must not keep a script running. */
const UNAWAITED: readonly Method[] = ["Interrupt", "ReleaseExecute"];
/** How a connection that breaks in mid-call ends its streams. The second is for too many pings. */
const CUT_OFF = /^Received RST_STREAM|^Bandwidth exhausted|INVALID_CURSOR\.DISCONNECTED/;
/** Shorter header values, such as `1` or `true`, are no secrets, and would garble a message. */
const MIN_SECRET_LENGTH = 8;

/** The calls of one session. Secrets are in private fields, which printing an object leaves out. */
export class Channel {
  readonly address: string;
  readonly timeoutMs: number;
  readonly maxMessageBytes: number;
  /** How long a silent call goes between pings, if they are on. */
  pingMs: number;
  readonly #endpoint: Endpoint;
  readonly #credentials: grpc.ChannelCredentials;
  #client: grpc.Client;
  #hasAnswered = false;
  /** The server refuses a request with this if it has since restarted, and so lost our settings. */
  #serverSessionId: string | undefined;
  #closed = false;

  constructor(endpoint: Endpoint, { ca, timeoutMs }: ChannelOptions) {
    this.address = endpoint.address;
    this.timeoutMs = timeoutMs;
    this.maxMessageBytes = endpoint.maxMessageBytes;
    this.#endpoint = endpoint;
    this.#credentials = endpoint.tls
      ? grpc.credentials.createSsl(ca === undefined ? null : Buffer.from(ca))
      : grpc.credentials.createInsecure();
    this.pingMs = endpoint.keepAlive?.timeMs ?? CAUTIOUS_PING_MS;
    this.#client = this.#open();
  }

  async version(signal?: AbortSignal): Promise<string> {
    const request = { sparkVersion: {} };
    const { sparkVersion } = await this.call<AnalyzeResponse>("AnalyzePlan", request, signal);
    return sparkVersion?.version ?? "unknown";
  }

  /** Call it between calls: gRPC takes a new interval only with a new connection. */
  pingAsAllowedBy(version: string): void {
    const { keepAlive } = this.#endpoint;
    const [major, minor] = version.split(".").map((part) => parseInt(part));
    const allowsMore = major > 4 || (major === 4 && minor >= 3);
    if (!keepAlive || keepAlive.timeMs !== undefined || !allowsMore) return;
    this.pingMs = PING_MS;
    this.#client.close();
    this.#client = this.#open();
  }

  /**
   * With no `signal`, each attempt has the channel's timeout; with one, it takes as long as it needs.
   * It is tried again while the server is out of reach, since none of these calls runs a plan.
   */
  async call<Response>(method: Method, request: object, signal?: AbortSignal): Promise<Response> {
    for (let backoff: Backoff | undefined; ;) {
      try {
        const response = await this.#attempt<Response>(method, request, signal);
        this.#hasAnswered = true;
        return response;
      } catch (error) {
        // An address that has never answered is more likely wrong than down.
        const patienceMs = this.#hasAnswered ? Infinity : LONGEST_RETRY_MS;
        backoff ??= new Backoff(Math.min(patienceMs, this.timeoutMs));
        const mayPass = error instanceof CallError && error.failure === "unreachable";
        if (!mayPass || backoff.isOver || this.#closed) throw error;
      }
      await backoff.pause({ signal, ref: !UNAWAITED.includes(method) });
    }
  }

  #open(): grpc.Client {
    const { keepAlive } = this.#endpoint;
    // With its scheme spelt out, a host that is named `unix` or `dns` is still a host.
    return new grpc.Client(`dns:${this.address}`, this.#credentials, {
      "grpc.max_receive_message_length": this.maxMessageBytes,
      "grpc.max_send_message_length": this.maxMessageBytes,
      "grpc.service_config_disable_resolution": 1,
      "grpc.use_local_subchannel_pool": 1,
      "grpc.initial_reconnect_backoff_ms": 100,
      "grpc.max_reconnect_backoff_ms": 1000,
      ...(keepAlive && {
        "grpc.keepalive_time_ms": this.pingMs,
        "grpc.keepalive_timeout_ms": keepAlive.timeoutMs,
      }),
    });
  }

  async #attempt<Response>(
    method: Method,
    request: object,
    signal?: AbortSignal,
  ): Promise<Response> {
    const { path, request: sent, response: received } = describeMethod(method);
    const options = signal ? {} : { deadline: Date.now() + this.timeoutMs };
    const message = this.#message(request, signal);
    let cancel = (): void => {};
    try {
      if (signal) await this.#connected(signal);
      const response = await new Promise<object | undefined>((resolve, reject) => {
        const call = this.#client.makeUnaryRequest(
          path,
          sent.encode,
          received.decode,
          message,
          this.#metadata(),
          options,
          (error, value) => (error ? reject(error) : resolve(value)),
        );
        signal?.addEventListener("abort", (cancel = () => call.cancel()));
      });
      return this.#noted(response) as Response;
    } catch (error) {
      signal?.throwIfAborted();
      throw this.#explain(error);
    } finally {
      signal?.removeEventListener("abort", cancel);
    }
  }

  async *stream<Response>(
    method: Method,
    request: object,
    signal: AbortSignal,
  ): AsyncGenerator<Response> {
    const { path, request: sent, response: received } = describeMethod(method);
    const message = this.#message(request, signal);
    await this.#connected(signal).catch((error) => {
      signal.throwIfAborted();
      throw this.#explain(error);
    });
    const call = this.#client.makeServerStreamRequest(
      path,
      sent.encode,
      received.decode,
      message,
      this.#metadata(),
    );
    const cancel = (): void => call.cancel();
    // Cancelling raises an error after the loop below has stopped listening.
    call.on("error", () => {});
    signal.addEventListener("abort", cancel);
    try {
      for await (const response of call) yield this.#noted(response) as Response;
    } catch (error) {
      signal.throwIfAborted();
      throw this.#explain(error);
    } finally {
      signal.removeEventListener("abort", cancel);
      cancel();
    }
  }

  /** Ends the session on the server, unless it is shared, and the connection. */
  async close(release: boolean): Promise<void> {
    if (this.#closed) return;
    const released = release && !this.#endpoint.sharesSession && this.call("ReleaseSession", {});
    this.#closed = true;
    // A server that cannot be told drops the session when it has been idle for long enough.
    if (released) await released.catch(() => {});
    this.#client.close();
  }

  /** Bounds the wait for a host that never answers, which a call with no deadline would not. */
  async #connected(signal: AbortSignal): Promise<void> {
    const channel = this.#client.getChannel();
    const { IDLE, CONNECTING } = grpc.connectivityState;
    const deadline = Date.now() + this.timeoutMs;
    while ([IDLE, CONNECTING].includes(channel.getConnectivityState(true))) {
      if (Date.now() > deadline)
        throw Object.assign(new Error("No connection"), { code: grpc.status.DEADLINE_EXCEEDED });
      await setTimeout(CONNECTION_POLL_MS, null, { signal });
    }
    signal.throwIfAborted();
  }

  #message(request: object, signal?: AbortSignal): object {
    signal?.throwIfAborted();
    if (this.#closed) throw new SparkError(`The connection to Spark at ${this.address} is closed.`);
    const { sessionId, userId = localUser(), userAgent } = this.#endpoint;
    return {
      sessionId,
      userContext: { userId },
      clientType: userAgent,
      clientObservedServerSideSessionId: this.#serverSessionId,
      ...request,
    };
  }

  #metadata(): grpc.Metadata {
    const { headers, token } = this.#endpoint;
    const metadata = new grpc.Metadata();
    for (const [name, value] of headers)
      metadata.set(name, name.endsWith("-bin") ? Buffer.from(value) : value);
    if (token !== undefined) metadata.set("authorization", `Bearer ${token}`);
    return metadata;
  }

  #noted(response: { serverSideSessionId?: string } | undefined): object | undefined {
    this.#serverSessionId ??= response?.serverSideSessionId;
    return response;
  }

  /** gRPC's own error is not kept as the cause: a server may have echoed the token into it. */
  #explain(error: unknown): CallError {
    const { code, details = String(error) } = error as Partial<grpc.ServiceError>;
    const { token, headers, tls } = this.#endpoint;
    const secrets = [...headers.values()].filter((value) => value.length >= MIN_SECRET_LENGTH);
    const said = [...(token ? [token, encodeURIComponent(token)] : []), ...secrets]
      .reduce((text, secret) => text.replaceAll(secret, "[hidden]"), details)
      .replace(/[^\P{Cc}\n\t]/gu, "")
      .replace(/\s*Resolution note:\s*$/, "")
      .trim();
    const spark = `Spark at ${this.address}`;
    const fail = (message: string, failure: Failure = "refused"): CallError =>
      new CallError(message, failure);
    if (/INVALID_HANDLE\.SESSION_/.test(said)) {
      return fail(
        `${spark} no longer has this session: it was idle for too long, or the server restarted. Call connectSpark again.`,
      );
    }
    if (code === grpc.status.CANCELLED || CUT_OFF.test(said)) {
      return fail(`The call to ${spark} was cut off: ${said}`, "unreachable");
    }
    switch (code) {
      case grpc.status.UNAUTHENTICATED:
      case grpc.status.PERMISSION_DENIED:
        return fail(
          `${spark} ${token ? "refused the token" : "wants a token; add ;token=… to the connection string"}: ${said}`,
        );
      case grpc.status.UNAVAILABLE:
        return fail(
          `Cannot reach ${spark} ${tls ? "over" : "without"} TLS: ${said}`,
          "unreachable",
        );
      case grpc.status.DEADLINE_EXCEEDED:
        return fail(`${spark} did not answer within ${this.timeoutMs} ms.`, "silent");
      case grpc.status.UNIMPLEMENTED:
        return fail(`The server at ${this.address} is not Spark Connect, or is too old: ${said}`);
      case grpc.status.RESOURCE_EXHAUSTED:
        return fail(
          `A message to or from ${spark} is too large, or a quota is used up: ${said}. The limit here is grpc_max_message_size in the connection string.`,
        );
      default:
        return fail(`Spark says: ${said}`);
    }
  }
}

function localUser(): string {
  try {
    return process.env.SPARK_USER ?? userInfo().username;
  } catch {
    // A container may run as a user that has no name.
    return "";
  }
}
