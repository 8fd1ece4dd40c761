import { availableParallelism, totalmem } from "node:os";
import { resolve } from "node:path";
import { Command, InvalidArgumentError, Option } from "commander";
import * as suites from "./suites/index.js";

/**
 * How each peer holds repetitive text unless --text says: whichever way is quicker for it on the
 * group-by suite.
 */
const PEERS = {
  datafusion: { title: "DataFusion", text: "plain" },
  duckdb: { title: "DuckDB", text: "coded" },
  polars: { title: "Polars", text: "coded" },
  arquero: { title: "Arquero" },
};

const list = (text) => text.split(",");

function positive(text) {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("It must be a positive number.");
}

function peerList(text) {
  const names = text === "none" ? [] : list(text);
  if (names.every((name) => name in PEERS)) return names;
  throw new InvalidArgumentError(`The peers are ${Object.keys(PEERS).join(", ")}.`);
}

export function parseOptions() {
  const command = new Command("npm run bench --");
  command
    .addArgument(command.createArgument("[suites...]").choices(Object.keys(suites)))
    .option("--rows <n>", "the largest table's rows, in place of the suite's own", positive)
    .option("--queries <a,b>", "only these queries", list)
    .option("--peers <a,b>", "only these peers, or none", peerList)
    .option("--build <folder>", "another build of Fusebook, as a peer", (path) => resolve(path))
    .option("--threads <n>", "for every engine", positive, availableParallelism())
    .option("--speed-up", "Fusebook on one thread, as a peer")
    .addOption(
      new Option("--text <how>", "how peers hold repetitive text").choices(["coded", "plain"]),
    )
    .option("--runs <n>", "the most warm runs of a query", positive, 5)
    .option("--seconds <n>", "start no further warm run after this long on a query", positive, 3)
    .option("--timeout <seconds>", "the limit for one run", positive, 60)
    .option("--memory <gigabytes>", "the limit for one engine", positive, halfTheMemory())
    .option("--cpu", "report CPU time, in place of the cold run, and take the ratios from it")
    .option("--no-check", "do not compare the answers")
    .option("--profile <folder>", "write Fusebook's CPU profiles there")
    .parse();
  return {
    ...command.opts(),
    suites: command.args.length > 0 ? command.args : Object.keys(suites),
  };
}

function halfTheMemory() {
  return Math.ceil(totalmem() / 2e9);
}

/** The engines that run a suite, with Fusebook first. */
export function enginesFor(suite, { peers, build, threads, speedUp, text, profile }) {
  const fusebook = { kind: "fusebook", threads };
  return [
    { ...fusebook, title: "Fusebook", profile },
    ...suite.peers
      .filter((kind) => peers?.includes(kind) ?? true)
      .map((kind) => ({ ...PEERS[kind], kind, threads, ...(text && { text }) })),
    ...(build ? [{ ...fusebook, title: "Other build", build }] : []),
    ...(speedUp ? [{ ...fusebook, title: "One thread", threads: 1, isBaseline: true }] : []),
  ];
}
