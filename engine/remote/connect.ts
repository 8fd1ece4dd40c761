import { checkCount, checkOptions, checkString } from "../arguments.js";
import { PlanError, quote, UnsupportedError } from "../errors.js";
import type { SessionOptions } from "../session/config.js";
import { Channel } from "./channel.js";
import { Cluster } from "./cluster.js";
import { parseConnectionString } from "./connection-string.js";
import { settingsText, type SparkSettings } from "./file-options.js";
import { checkConfig, configure } from "./session-config.js";
import { SparkContext } from "./spark-context.js";

/** What `connectSpark` takes besides the connection string. */
export interface SparkOptions extends SessionOptions {
  /** For a connection string that has none; by default `SPARK_CONNECT_AUTHENTICATE_TOKEN`. */
  readonly token?: string;
  /** The certificates to trust for TLS, in PEM, in place of Node's own. */
  readonly ca?: string | Uint8Array;
  /**
   * How long to wait for the server's answer while connecting, and for a lost connection to come back, in
   * milliseconds. The default is 20,000. Queries have no time limit; give them a `signal`.
   */
  readonly timeout?: number;
  /** Settings for the Spark session, such as `{ "spark.sql.shuffle.partitions": 64 }`. */
  readonly config?: SparkSettings;
}

const OLDEST_SPARK = 4;

/**
 * Opens a session on a Spark Connect server: `await connectSpark("sc://host:15002")`.
 * Without a connection string, it reads one from `SPARK_REMOTE`.
 */
export async function connectSpark(
  connectionString: string | undefined = process.env.SPARK_REMOTE,
  options: SparkOptions = {},
): Promise<SparkContext> {
  // The usual message would quote it, and it may be a token.
  if (typeof options === "string")
    throw new PlanError("connectSpark takes its options as an object, such as { token }.");
  checkOptions("connectSpark", options, [
    "token",
    "ca",
    "timeout",
    "config",
    "batchSize",
    "memoryLimit",
    "timeZone",
  ]);
  const {
    token = process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN,
    ca,
    timeout = 20_000,
    config,
    ...settings
  } = options;
  if (connectionString === undefined) {
    throw new PlanError(
      'connectSpark takes a connection string such as "sc://host:15002", unless SPARK_REMOTE has one.',
    );
  }
  if (token !== undefined && typeof token !== "string")
    throw new PlanError("token must be a string.");
  const endpoint = parseConnectionString(
    checkString("The connection string", connectionString),
    token,
  );
  if (ca !== undefined && !endpoint.tls)
    throw new PlanError("ca is for TLS. Add ;use_ssl=true to the connection string.");
  const given = checkConfig(settingsText(config));

  const channel = new Channel(endpoint, { ca, timeoutMs: checkCount("timeout", timeout, 1) });
  try {
    const version = await channel.version();
    if (!(parseInt(version) >= OLDEST_SPARK)) {
      throw new UnsupportedError(
        `Fusebook needs Spark ${OLDEST_SPARK} or later, but the server at ${channel.address} has version ${quote(version)}.`,
      );
    }
    channel.pingAsAllowedBy(version);
    await configure(channel, given, endpoint.sharesSession);
    return new SparkContext(new Cluster(channel), version, settings);
  } catch (error) {
    await channel.close(false);
    throw error;
  }
}
