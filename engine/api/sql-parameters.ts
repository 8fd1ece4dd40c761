import { isPlainObject } from "../arguments.js";
import { describeValue, PlanError } from "../errors.js";
import type { Session } from "../session/session.js";
import type { Parameter, Parameters } from "../sql/parameters.js";
import { DataFrame } from "./dataframe.js";
import { Expr, exprNode } from "./expr.js";
import { type Literal, literalOf } from "./literal.js";

/** A value, a constant expression such as `lit(2, "Float64")`, or a DataFrame to read as a table. */
export type SqlParameter = Literal | Expr | DataFrame;

/** An array for `$1`, `$2` and so on, or an object for `$name`. */
export type SqlParameters = readonly SqlParameter[] | Readonly<Record<string, SqlParameter>>;

export function bindParameters(session: Session, params: SqlParameters = []): Parameters {
  if (!Array.isArray(params) && !isPlainObject(params)) {
    throw new PlanError(
      `SQL's parameters are an array for $1 and $2, or an object for $name, but got ${describeValue(params)}.`,
    );
  }
  const entries: [string, unknown][] = Array.isArray(params)
    ? params.map((value, k) => [String(k + 1), value])
    : Object.entries(params);
  return new Map(entries.map(([name, value]) => [name, bindParameter(session, name, value)]));
}

function bindParameter(session: Session, name: string, value: unknown): Parameter {
  if (value instanceof DataFrame) return { table: value.plan };
  if (value === undefined) {
    throw new PlanError(`The parameter $${name} is undefined. For SQL's NULL, pass null.`);
  }
  return {
    value: value instanceof Expr ? session.bind(exprNode(value), []) : literalOf(value),
  };
}
