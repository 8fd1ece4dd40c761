import { randomUUID } from "node:crypto";
import { PlanError } from "../errors.js";

/** What a connection string says. */
export interface Endpoint {
  /** `host:port`, which is all of it that a message may show. */
  readonly address: string;
  readonly tls: boolean;
  readonly token: string | undefined;
  readonly userId: string | undefined;
  readonly userAgent: string;
  readonly sessionId: string;
  /** The string named the session, so others may be using it. */
  readonly sharesSession: boolean;
  readonly maxMessageBytes: number;
  /** Null if it is turned off. With no `timeMs`, the server's version decides. */
  readonly keepAlive: { readonly timeMs: number | undefined; readonly timeoutMs: number } | null;
  /** The parameters that Spark does not define, which gateways read as headers. */
  readonly headers: ReadonlyMap<string, string>;
}

// The defaults of Spark's own clients.
const DEFAULT_PORT = 15002;
const MAX_MESSAGE_BYTES = 128 * 1024 * 1024;
const KEEP_ALIVE_TIMEOUT_MS = 20_000;

const FORM = /^sc:\/\/([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?(?:\/(?:;(.*))?)?$/is;
const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/i;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const HEADER_VALUE = /^[ -~]*$/;

/** No error quotes the string, or any part after its port, since a token could be anywhere in it. */
function malformed(problem: string): PlanError {
  return new PlanError(`The Spark connection string ${problem}.`);
}

/** Reads `sc://host:port/;name=value;name=value`. A `token` there comes before `defaultToken`. */
export function parseConnectionString(text: string, defaultToken?: string): Endpoint {
  const [, host, port = DEFAULT_PORT, rest = ""] = FORM.exec(text) ?? [];
  if (!host || Number(port) < 1 || Number(port) > 65_535) {
    throw malformed("must look like sc://host:15002 or sc://host:15002/;use_ssl=true;token=…");
  }
  const parameters = new Map(rest.split(";").filter(Boolean).map(parseParameter));
  const take = (name: string): string | undefined => {
    const value = parameters.get(name);
    parameters.delete(name);
    return value;
  };
  const flag = (name: string): boolean | undefined => {
    const value = take(name)?.toLowerCase();
    if (value === undefined || value === "true" || value === "false")
      return value ? value === "true" : undefined;
    throw malformed(`must have true or false as ${name}`);
  };
  const count = (name: string): number | undefined => {
    if (!parameters.has(name)) return undefined;
    const value = Number(take(name));
    if (Number.isInteger(value) && value > 0 && value < 2 ** 31) return value;
    throw malformed(`must have a positive whole number as ${name}`);
  };

  const [token, useSsl, sessionId] = [
    take("token") || defaultToken || undefined,
    flag("use_ssl"),
    take("session_id"),
  ];
  const exposesToken = token !== undefined && !LOOPBACK.test(host);
  if (exposesToken && useSsl === false) {
    throw malformed("has use_ssl=false, but a token is sent to another machine only over TLS");
  }
  if (sessionId !== undefined && !UUID.test(sessionId))
    throw malformed("must have a UUID as session_id");
  const keepAlive = {
    timeMs: count("grpc_keepalive_time_ms"),
    timeoutMs: count("grpc_keepalive_timeout_ms") ?? KEEP_ALIVE_TIMEOUT_MS,
  };
  // Pings between calls would keep nothing alive that the next call does not open again.
  flag("grpc_keepalive_without_calls");
  const endpoint: Endpoint = {
    address: `${host}:${port}`,
    tls: useSsl ?? exposesToken,
    token,
    userId: take("user_id"),
    userAgent: take("user_agent") ?? "fusebook",
    sessionId: sessionId ?? randomUUID(),
    sharesSession: sessionId !== undefined,
    maxMessageBytes: count("grpc_max_message_size") ?? MAX_MESSAGE_BYTES,
    keepAlive: flag("grpc_keepalive_enabled") === false ? null : keepAlive,
    headers: new Map([...parameters].map(([name, value]) => [name.toLowerCase(), value])),
  };
  if (![token ?? "", ...parameters.values()].every((value) => HEADER_VALUE.test(value))) {
    throw malformed("has a token or a header with a character that is not printable ASCII");
  }
  return endpoint;
}

function parseParameter(text: string, position: number): [string, string] {
  const [, name, value] = /^([\w.-]+)=(.*)$/s.exec(text) ?? [];
  if (!name) throw malformed(`must have name=value as parameter ${position + 1}`);
  // Names are case sensitive, and as mere headers these two would leave the connection without TLS.
  const meant = ["token", "use_ssl"].find(
    (known) => known !== name && known === name.toLowerCase(),
  );
  if (meant) throw malformed(`must spell ${meant} in lower case`);
  try {
    return [name, decodeURIComponent(value)];
  } catch {
    throw malformed(`has a % that starts no escape in parameter ${position + 1}; write it as %25`);
  }
}
