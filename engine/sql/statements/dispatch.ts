import type { Plan } from "../../plan/plan.js";
import type { Context } from "../context.js";
import { planQuery } from "../recursion.js";
import type { Ident, Query, Select } from "../syntax/ast.js";
import { elsewhere, pointAt } from "../syntax/location.js";
import type { CreateTable, Statement } from "../syntax/statement-ast.js";
import { make, open, unsupported, unsupportedVariant, variant } from "../syntax/tree.js";
import { createCatalog, createSchema, createTable, createView, drop } from "./catalog-changes.js";
import { withKeywords } from "./explain-options.js";
import { explain } from "./explain.js";
import { createExternalTable } from "./external-tables.js";
import { planCopy } from "./file-writes.js";
import { createFunction, createMacro, dropFunction } from "./macro-changes.js";
import { planMerge } from "./merge.js";
import { deallocate, prepare, preparedCall } from "./prepared.js";
import { planDelete, planInsert, planUpdate, truncate } from "./row-changes.js";
import { nothing, rowCount, type Run, type Write } from "./run.js";
import { reset, set } from "./settings.js";
import * as show from "./show.js";

/** The plan of a statement that only reads, or else what doing the statement takes. */
export type Planned = Plan | ((run: Run) => Promise<Plan>);

export function planStatement(statement: Statement, context: Context): Planned {
  const write = writeOf(statement);
  if (write) return changing((run) => write(run).apply(run));
  const { tag, value } = open(statement);
  switch (tag) {
    case "Query": {
      const table = selectInto(value);
      return table ? changing((run) => createTable(table, run)) : planQuery(value, context);
    }
    case "Explain": {
      const verb = value.describe_alias === "Explain" ? "EXPLAIN" : "DESCRIBE";
      const node = withKeywords(value);
      const write = verb === "EXPLAIN" && writeOf(node.statement);
      if (write && node.analyze) throw unsupported("EXPLAIN ANALYZE of a statement that writes");
      const plan = write ? write(context).rows : planStatement(node.statement, context);
      if (typeof plan === "function")
        throw unsupported(`${verb} of a statement that is not a query`);
      return verb === "EXPLAIN" ? explain(node, plan, context) : show.describePlan(plan);
    }
    case "ExplainTable":
      return show.describeTable(value, context);
    case "ShowVariable":
      return show.showSetting(value.variable, context);
    case "ShowTables":
      return show.showTables(value, context);
    case "ShowColumns":
      return show.showColumns(value, context);
    case "ShowCreate":
      return show.showCreate(value, context);
    case "ShowFunctions":
      return show.showFunctions(value, context);
    case "Execute": {
      const { statement, parameters } = preparedCall(value, context);
      // Its tree comes from another text, so an error points at the EXECUTE.
      const planned = elsewhere(value, () => planStatement(statement, { ...context, parameters }));
      return typeof planned === "function" ? (run) => planned({ ...run, parameters }) : planned;
    }
    case "CreateTable":
      return changing((run) => createTable(value, run));
    case "CreateExternalTable":
      return changing((run) => createExternalTable(value, run));
    case "CreateView":
      return changing((run) => createView(value, run));
    case "CreateSchema":
      return changing((run) => createSchema(value, run));
    case "CreateDatabase":
      return changing((run) => createCatalog(value, run));
    case "CreateMacro":
      return changing((run) => createMacro(value, run));
    case "CreateFunction":
      return changing((run) => createFunction(value, run));
    case "DropFunction":
      return changing((run) => dropFunction(value, run));
    case "Drop":
      return changing((run) => drop(value, run));
    case "Set":
      return changing((run) => set(value, run));
    case "Reset":
      return changing((run) => reset(value, run));
    case "Prepare":
      return changing((run) => prepare(value, run));
    case "Deallocate":
      return changing((run) => deallocate(value, run));
    case "Truncate":
      return changing((run) => truncate(value, run));
    default:
      throw pointAt(statement, unsupportedVariant(statement, "The statement"));
  }
}

/** How to plan the statement, if it is one that writes a query's rows. */
function writeOf(statement: Statement): ((context: Context) => Write) | undefined {
  const { tag, value } = open(statement);
  switch (tag) {
    case "Insert":
      return (context) => planInsert(value, context);
    case "Update":
      return (context) => planUpdate(value, context);
    case "Delete":
      return (context) => planDelete(value, context);
    case "Merge":
      return (context) => planMerge(value, context);
    case "CopyTo":
      return (context) => planCopy(value, context);
    default:
      return undefined;
  }
}

/** `change` gives the number of rows that it wrote, if it writes any. */
function changing(change: (run: Run) => void | number | Promise<void | number>): Planned {
  return async (run) => {
    const count = await change(run);
    return typeof count === "number" ? rowCount(count) : nothing();
  };
}

/** `SELECT … INTO t` as the CREATE TABLE that it means. */
function selectInto(query: Query): CreateTable | undefined {
  const select = variant(query.body, "Select");
  if (!select?.into) return undefined;
  const [target, ...others] = select.into.targets;
  const single = variant(target, "Identifier");
  const parts: Ident[] | undefined = single ? [single] : variant(target, "CompoundIdentifier");
  if (!parts || others.length > 0) throw unsupported("INTO anything but one table");
  const plain: Select = { ...select, into: null };
  return {
    name: parts.map((part) => make("Identifier", part)),
    or_replace: false,
    if_not_exists: false,
    columns: [],
    constraints: [],
    query: { ...query, body: make("Select", plain) },
  };
}
