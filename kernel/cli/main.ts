#!/usr/bin/env node
// Each command's code is in a file of its own, which loads only when that command runs.
import { type Command, CommanderError, InvalidArgumentError, Option, program } from "commander";
import { isTimeLimit, timeLimitRule } from "../docs/fence-options.js";
import { version } from "../installation.js";
import type { Format } from "../sql/formats.js";
import { reasonOf, UserError } from "../user-error.js";

const exitCodes = { failure: 1, usage: 2 };
const formats: Format[] = ["table", "csv", "json", "ndjson", "markdown", "html"];

function command(usage: string, summary: string, ...examples: string[]): Command {
  const lines = examples.map((example) => `  fusebook ${example}`).join("\n");
  return program
    .command(usage)
    .description(summary)
    .addHelpText("after", `\nExample${examples.length > 1 ? "s" : ""}:\n${lines}`);
}

function seconds(text: string): number {
  if (isTimeLimit(Number(text))) return Number(text);
  throw new InvalidArgumentError(timeLimitRule);
}

function count(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number, 0 or more.");
}

function pairs(text: string, earlier: [string, string][] = []): [string, string][] {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Give a name, "=" and a value.');
  return [...earlier, [name, value]];
}

function several(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** An option takes one word, so papermill's `-p name value` becomes `-p name=value`. */
function joinPairs(words: readonly string[]): string[] {
  const [flag, name, value] = words;
  if (value === undefined || flag === "--") return [...words];
  const isPair = /^(-p|-r|--param|--raw-param)$/.test(flag) && !name.includes("=");
  if (isPair) return [flag, `${name}=${value}`, ...joinPairs(words.slice(3))];
  return [flag, ...joinPairs(words.slice(1))];
}

program
  .name("fusebook")
  .description("DataFusion's DataFrames for TypeScript notebooks.")
  .version(version)
  .enablePositionalOptions()
  .exitOverride()
  .showHelpAfterError("(add --help for usage)")
  .addHelpText("after", "\nExample:\n  fusebook run analysis.ipynb --html analysis.html")
  .addHelpText("after", "\nExit codes: 0 success, 1 failure, 2 wrong usage.");

command("lab", "Open JupyterLab on the kernel", "lab", "lab notebooks --port 8899 --no-browser")
  .argument("[arguments...]", "passed on to JupyterLab")
  .allowUnknownOption()
  .action(async (rest) => (await import("./lab.js")).lab(rest));

command("repl", "Start the In [n]: console in this terminal", "repl").action(async () =>
  (await import("./repl.js")).repl(),
);

command(
  "run",
  "Run a notebook and print its transcript",
  "run sales.ipynb --html sales.html",
  "run sales.ipynb -p city Oslo -p year 2024 --report oslo.html",
)
  .argument("<notebook>", "an .ipynb file, which is not changed")
  .option(
    "-p, --param <name value>",
    "set a parameter to a number, true, false, null or text",
    pairs,
  )
  .option("-r, --raw-param <name value>", "set a parameter to text", pairs)
  .option("-f, --param-file <file>", "read parameters from a YAML or JSON file", several)
  .option("-y, --param-yaml <text>", "read parameters from YAML or JSON", several)
  .option("-o, --output <file>", "also write the notebook with its parameters and new outputs")
  .option("--html <file>", "also write the notebook as a self-contained page")
  .option("--report <file>", "also write such a page without the code")
  .action(async (path, options) => (await import("./run.js")).run(path, options));

command(
  "sql",
  "Run SQL on files and print the result",
  `sql "SELECT city, sum(units) FROM 'sales.csv' GROUP BY city"`,
  "sql --file report.sql --table sales=sales.parquet --param city=Oslo --format csv",
)
  .argument("[query]", "statements, of which the last gives the result; by default, standard input")
  .option("--file <file>", "read the SQL from a file")
  .addOption(new Option("--format <format>", "how to print").choices(formats).default("table"))
  .option("--max-rows <count>", "print no more rows; 1000 by default for table and html", count)
  .option(
    "--table <name=path>",
    "name a file, a folder, a glob or - for piped data; may be repeated",
    pairs,
  )
  .option("--param <name=value>", "bind $name to a text; may be repeated", pairs)
  .action(async (query, options, self: Command) => {
    const hasFile = options.file !== undefined;
    if (query === undefined ? !hasFile && process.stdin.isTTY : hasFile) {
      self.error("error: give the SQL once: as the argument, with --file, or through a pipe");
    }
    await (await import("./sql.js")).sql(query, options);
  });

command(
  "docs",
  "Run the examples in Markdown files and notebooks, and rewrite their outputs",
  "docs README.md docs notebooks",
  'docs "guide/**/*.md" --check',
)
  .argument("<paths...>", "files, folders and globs")
  .addOption(
    new Option("--check", "write nothing; fail if an output is stale").conflicts(["html", "watch"]),
  )
  .option("--watch", "keep running, and regenerate each file when it changes")
  .option("--html <folder>", "also export the files as static pages")
  .option("--timeout <seconds>", "the time limit of each cell", seconds, 60)
  .action(async (paths, options) => (await import("./docs.js")).docs(paths, options));

command("types", "Print the TypeScript type of a file's rows", "types sales.csv > sales-row.ts")
  .argument("<file>", "a file, a folder or a glob")
  .option("--name <name>", "Sale gives SaleRow and saleRow; by default, from the file's name")
  .option("--bigint", "type 64-bit integers as bigint, and not as number")
  .action(async (path, options) => (await import("./types.js")).types(path, options));

command("install", "Register the kernel with Jupyter", "install", "install --prefix .venv")
  .option("--prefix <folder>", "install into a Python environment, not for the current user")
  .action(async (options) => (await import("./install.js")).install(options));

command("kernel", "Start the kernel (Jupyter does this)", "kernel connection.json")
  .argument("<connection-file>", "the file in which Jupyter names the ports and the key")
  // Some front ends pass their own arguments on.
  .allowExcessArguments()
  .allowUnknownOption()
  .action(async (path) => (await import("./kernel.js")).kernel(path));

for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") process.exit(); // The reader, such as `head`, has had enough.
    if (stream === process.stdout) console.error(`fusebook: Cannot print: ${reasonOf(error)}.`);
    process.exit(exitCodes.failure);
  });
}

try {
  const words = process.argv[2] === "run" ? joinPairs(process.argv) : process.argv;
  // SQL that starts with a comment would be taken for an option.
  await program.parseAsync(words.map((word) => word.replace(/^--[^=\s]*\s/, " $&")));
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : exitCodes.usage;
  } else if (error instanceof UserError) {
    console.error(`fusebook: ${error.message}`);
    process.exitCode = exitCodes.failure;
  } else {
    throw error;
  }
}
