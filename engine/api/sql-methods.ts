import { checkOptions, checkString, isPlainObject } from "../arguments.js";
import { describeValue, PlanError } from "../errors.js";
import { sql } from "../sql/load.js";
import type { Parameter, Parameters } from "../sql/parameters.js";
import { DataFrame } from "./dataframe.js";
import { Expr, exprNode } from "./expr.js";
import { FileReaders } from "./file-readers.js";
import type { RunOptions } from "./frame-actions.js";
import { type Literal, literalOf } from "./literal.js";

/** A value, a constant expression such as `lit(2, "Float64")`, or a DataFrame to read as a table. */
export type SqlParameter = Literal | Expr | DataFrame;

/** An array for `$1`, `$2` and so on, or an object for `$name`. */
export type SqlParameters = readonly SqlParameter[] | Readonly<Record<string, SqlParameter>>;

/** The methods of a SessionContext that take SQL. */
export abstract class SqlMethods extends FileReaders {
  /**
   * A lazy frame from one query, or from SHOW, DESCRIBE or EXPLAIN. Parameters are bound as values
   * and never become SQL text: `ctx.sql("SELECT * FROM $t WHERE a > $min", { t: df, min: 5 })`.
   */
  sql(query: string, params?: SqlParameters): DataFrame {
    const text = checkString("The SQL", query);
    return new DataFrame(this.session, sql().planSql(this.session, text, this.parameters(params)));
  }

  /**
   * Runs statements in order, those that create or write too, and gives the last one's result.
   * A statement that fails changes nothing, and those before it stay done.
   */
  async run(script: string, params?: SqlParameters, options?: RunOptions): Promise<DataFrame> {
    checkOptions("run", options, ["signal"]);
    const signal = options?.signal;
    if (signal !== undefined && !(signal instanceof AbortSignal)) {
      throw new PlanError(`signal must be an AbortSignal, but got ${describeValue(signal)}.`);
    }
    const text = checkString("The SQL", script);
    const plan = await sql().runScript(this.session, text, this.parameters(params), signal);
    return new DataFrame(this.session, plan);
  }

  private parameters(params: SqlParameters = []): Parameters {
    if (!Array.isArray(params) && !isPlainObject(params)) {
      throw new PlanError(
        `SQL's parameters are an array for $1 and $2, or an object for $name, but got ${describeValue(params)}.`,
      );
    }
    const entries: [string, unknown][] = Array.isArray(params)
      ? params.map((value, k) => [String(k + 1), value])
      : Object.entries(params);
    return new Map(entries.map(([name, value]) => [name, this.parameter(name, value)]));
  }

  private parameter(name: string, value: unknown): Parameter {
    if (value instanceof DataFrame) return { table: value.plan };
    if (value === undefined) {
      throw new PlanError(`The parameter $${name} is undefined. For SQL's NULL, pass null.`);
    }
    return {
      value: value instanceof Expr ? this.session.bind(exprNode(value), []) : literalOf(value),
    };
  }
}
