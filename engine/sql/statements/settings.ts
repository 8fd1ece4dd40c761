import { PlanError, quote, suggest } from "../../errors.js";
import { defaultSettings, type SessionOptions, withOptions } from "../../session/config.js";
import type { Session } from "../../session/session.js";
import { constantScope, type Context } from "../context.js";
import { digitsOf } from "../expr/literals.js";
import { partsOf, written } from "../names.js";
import { bindExpr } from "../recursion.js";
import { DEFAULT_SQL_SETTINGS, type SqlSettings, sqlState } from "../state.js";
import type { Expr } from "../syntax/ast.js";
import { DIALECTS } from "../syntax/parser.js";
import type { Statements } from "../syntax/statement-ast.js";
import { open, refuseOthers, unsupported, unsupportedVariant, variant } from "../syntax/tree.js";
import { checkTuning, isTuning, SHELL_FORMATS } from "./tuning.js";

interface Setting {
  readonly description: string;
  get(session: Session): string | null;
  /** Null puts the default back. */
  set(session: Session, value: string | null, name: string): void;
}

function engine(
  key: keyof SessionOptions,
  description: string,
  parse = (text: string): unknown => text,
): Setting {
  return {
    description,
    get: ({ settings }) => (settings[key] === null ? null : String(settings[key])),
    set(session, value) {
      const given = value === null ? defaultSettings()[key] : parse(value);
      session.settings = withOptions(session.settings, { [key]: given });
    },
  };
}

function sql(key: keyof SqlSettings, description: string, choices?: readonly string[]): Setting {
  const isFlag = typeof DEFAULT_SQL_SETTINGS[key] === "boolean";
  const allowed = isFlag ? ["true", "false"] : choices;
  return {
    description,
    get: (session) => sqlState(session).settings[key]?.toString() ?? null,
    set(session, value, name) {
      const text = allowed ? value?.toLowerCase().replace(/^postgres$/, "postgresql") : value;
      if (typeof text === "string" && allowed && !allowed.includes(text)) {
        throw new PlanError(`${name} is one of ${allowed.join(", ")}, but got ${quote(text)}.`);
      }
      const state = sqlState(session);
      const given = value === null ? DEFAULT_SQL_SETTINGS[key] : isFlag ? text === "true" : text;
      state.settings = { ...state.settings, [key]: given };
    },
  };
}

const TIME_ZONE = "datafusion.execution.time_zone";

const SETTINGS = new Map(
  Object.entries({
    "catalog.default_catalog": sql("catalog", "The catalog of a table name that gives none"),
    "catalog.default_schema": sql("schema", "The schema of a table name that gives none"),
    "catalog.information_schema": sql(
      "informationSchema",
      "Whether information_schema can be read",
    ),
    "execution.batch_size": engine(
      "batchSize",
      "The most rows that operators pass on at a time",
      Number,
    ),
    "execution.enable_recursive_ctes": sql("recursiveQueries", "Whether WITH RECURSIVE is allowed"),
    "execution.parquet.compression": sql(
      "parquetCompression",
      "For COPY and INSERT, such as zstd(3)",
    ),
    "execution.parquet.max_row_group_size": sql(
      "parquetRowGroupSize",
      "For COPY and INSERT, in rows",
    ),
    "execution.time_zone": engine("timeZone", "The zone of now() and of TIMESTAMPTZ"),
    "runtime.memory_limit": engine("memoryLimit", "The most memory that one query may hold"),
    "runtime.temp_directory": engine("spillDirectory", "Where a query puts what does not fit"),
    "sql_parser.default_null_ordering": sql("nullOrdering", "Where ORDER BY puts nulls", [
      "nulls_max",
      "nulls_min",
      "nulls_first",
      "nulls_last",
    ]),
    "sql_parser.dialect": sql("dialect", "The dialect that the parser reads", DIALECTS),
    "sql_parser.enable_ident_normalization": sql(
      "foldsNames",
      "Whether bare names are read in lower case",
    ),
    "sql_parser.parse_float_as_decimal": sql(
      "floatsAsDecimals",
      "Whether 1.5 is a decimal, not a float",
    ),
    "sql_parser.support_varchar_with_length": sql(
      "takesTextLengths",
      "Whether VARCHAR(n) is accepted, though its length is not kept",
    ),
  }).map(([name, setting]) => [`datafusion.${name}`, setting]),
);

/** Each setting's name, value and description. */
export function listSettings(session: Session): [string, string | null, string][] {
  const own = [...SETTINGS].map(([name, { get, description }]) => [
    name,
    get(session),
    description,
  ]);
  const tuning = [...new Map([...SHELL_FORMATS, ...sqlState(session).tuning])].map((entry) => [
    ...entry,
    "Has no effect in Fusebook",
  ]);
  return ([...own, ...tuning] as [string, string | null, string][]).sort(([a], [b]) =>
    a < b ? -1 : 1,
  );
}

export function settingName(text: string): string {
  const name = text.toLowerCase();
  if (name === "timezone" || name === "time.zone") return TIME_ZONE;
  if (SETTINGS.has(name) || isTuning(name)) return name;
  const help = suggest(
    name.replace("datafusion.", ""),
    [...SETTINGS.keys()].map((key) => key.slice(11)),
  );
  throw new PlanError(
    `No setting named ${quote(text)}.${help.replace('"', '"datafusion.')} SHOW ALL lists them.`,
  );
}

function assign(session: Session, text: string, value: string | null): void {
  const name = settingName(text);
  const { tuning } = sqlState(session);
  if (SETTINGS.has(name)) SETTINGS.get(name)?.set(session, value, name);
  else if (value === null) tuning.delete(name);
  else tuning.set(name, checkTuning(name, value));
}

export function set(node: Statements["Set"], context: Context): void {
  const { tag, value } = open(node);
  if (tag === "SetTimeZone") {
    refuseOthers(value, ["value"], "SET");
    return assign(context.session, TIME_ZONE, valueText(value.value, context));
  }
  if (tag !== "SingleAssignment") throw unsupportedVariant(node, "The statement");
  refuseOthers(value, ["variable", "values"], "SET");
  if (value.values.length !== 1) throw new PlanError("SET takes one value.");
  assign(context.session, written(partsOf(value.variable)), valueText(value.values[0], context));
}

export function reset({ reset: node }: Statements["Reset"], { session }: Context): void {
  const name = variant(node, "ConfigurationParameter");
  if (!name) throw unsupported("RESET ALL");
  assign(session, written(partsOf(name)), null);
}

function valueText(node: Expr, context: Context): string | null {
  const word = variant(node, "Identifier")?.value ?? digitsOf(node);
  if (word !== undefined) return /^default$/i.test(word) ? null : word;
  const value = bindExpr(node, constantScope(context, "SET"));
  if (value.kind === "literal" && value.value !== null) return String(value.value) || null;
  throw new PlanError("SET takes a word, a number or a string.");
}
