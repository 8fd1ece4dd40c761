import { PlanError, quote, suggest } from "../../errors.js";
import { castTo } from "../../expr/bind.js";
import { constantScope, type Context } from "../context.js";
import { dataTypeOf } from "../expr/types.js";
import { nameOf, partsOf } from "../names.js";
import type { Parameters } from "../parameters.js";
import { bindExpr } from "../recursion.js";
import { type Prepared, sqlState } from "../state.js";
import type { Ident } from "../syntax/ast.js";
import type { Statements } from "../syntax/statement-ast.js";
import { tokenize } from "../syntax/tokens.js";
import { refuseOthers, unsupported } from "../syntax/tree.js";
import type { Run } from "./run.js";

/** Keeps the statement. It is planned at each EXECUTE, with the values and tables of that time. */
export function prepare(node: Statements["Prepare"], run: Run): void {
  const { prepared } = sqlState(run.session);
  const name = nameOf(node.name, run);
  if (prepared.has(name))
    throw new PlanError(`${quote(name)} is prepared already. DEALLOCATE it first.`);
  const positions = tokenize(run.text)
    .filter(({ kind }) => kind === "parameter")
    .map(({ text }) => Number(text.slice(1)));
  if (!positions.every((position) => position >= 1)) {
    throw new PlanError("A prepared statement numbers its parameters: $1, $2 and so on.");
  }
  const types = node.data_types.map((type) => dataTypeOf(type, run));
  const count = Math.max(0, ...positions);
  if (types.length > 0 && types.length !== count) {
    throw new PlanError(
      `The statement has ${count} parameters, but ${types.length} types are given.`,
    );
  }
  prepared.set(name, { types, count, statement: node.statement });
}

function find(ident: Ident, context: Context): Prepared {
  const { prepared } = sqlState(context.session);
  const name = nameOf(ident, context);
  const found = prepared.get(name);
  if (found) return found;
  throw new PlanError(
    `No statement is prepared as ${quote(name)}.${suggest(name, prepared.keys())}`,
  );
}

export function preparedCall(
  node: Statements["Execute"],
  context: Context,
): Pick<Prepared, "statement"> & { parameters: Parameters } {
  refuseOthers(node, ["name", "parameters", "has_parentheses"], "EXECUTE");
  if (node.name?.length !== 1) throw unsupported("EXECUTE of anything but a prepared statement");
  const { types, count, statement } = find(partsOf(node.name)[0], context);
  if (node.parameters.length !== count) {
    throw new PlanError(
      `The statement takes ${count} value${count === 1 ? "" : "s"}, but got ${node.parameters.length}.`,
    );
  }
  const entries = node.parameters.map((parameter, k) => {
    const value = bindExpr(parameter, constantScope(context, "EXECUTE"));
    return [String(k + 1), { value: types[k] ? castTo(value, types[k]) : value }] as const;
  });
  return { statement, parameters: new Map(entries) };
}

export function deallocate({ name }: Statements["Deallocate"], context: Context): void {
  find(name, context);
  sqlState(context.session).prepared.delete(nameOf(name, context));
}
