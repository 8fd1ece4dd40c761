import { findColumn, type PlanColumn, qualifiedName } from "../../expr/scope.js";
import { Expr } from "../expr.js";

/** An expression with the code that makes it, built together so that the two cannot differ. */
export class Written {
  constructor(
    readonly expr: Expr,
    readonly code: string,
  ) {}

  /** `column` of the `columns`, under the plainest name that finds it. */
  static column(column: PlanColumn, columns: readonly PlanColumn[]): Written {
    const { name, id, qualifier } = column;
    const names = [name, quoted(name), qualifiedName(column)];
    if (qualifier !== null) names.push(`${quoted(qualifier)}.${quoted(name)}`);
    const spelling = names.find((text) => finds(columns, text, column)) ?? name;
    return new Written(new Expr({ kind: "column", name, id }), `col(${codeOf(spelling)})`);
  }

  /** A call of `make`, which code knows as `name`. */
  static of(name: string, make: (...args: never[]) => Expr, ...args: Argument[]): Written {
    const expr = make(...(args.map(valueOf) as never[]));
    return new Written(expr, `${name}(${args.map(codeOf).join(", ")})`);
  }

  call(method: Method, ...args: Argument[]): Written {
    return Written.of(`${this.code}.${method}`, this.expr[method].bind(this.expr), ...args);
  }
}

export type Argument = Written | string | number | bigint | boolean;

export type Method =
  | ("eq" | "ne" | "lt" | "le" | "gt" | "ge" | "between" | "ilike")
  | ("or" | "not" | "isNull" | "isNotNull" | "get" | "cast");

function valueOf(argument: Argument): unknown {
  return argument instanceof Written ? argument.expr : argument;
}

function codeOf(argument: Argument): string {
  if (argument instanceof Written) return argument.code;
  if (typeof argument === "string") return JSON.stringify(argument);
  return typeof argument === "bigint" ? `${argument}n` : String(argument);
}

function quoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

function finds(columns: readonly PlanColumn[], text: string, column: PlanColumn): boolean {
  try {
    return findColumn(columns, text) === column;
  } catch {
    return false;
  }
}
