import { quote } from "../errors.js";
import { splitTerms } from "../expr/conjuncts.js";
import {
  type CallNode,
  type CaseNode,
  type CastNode,
  type ExprNode,
  type LambdaNode,
  type SortKey,
  typeOf,
} from "../expr/node.js";
import * as operators from "../functions/operators/index.js";
import * as regexOperators from "../functions/regex/operators.js";
import { builtins } from "../functions/builtins.js";
import type { FunctionDefinition } from "../functions/registry.js";
import type { DataType } from "../types/data-type.js";
import { sameType, typeName } from "../types/type-name.js";
import { CallSite, spell, type TermWriter } from "./call-site.js";
import { castTemplate } from "./cast.js";
import { checkComparable } from "./comparable.js";
import type { Dialect } from "./dialect.js";
import { SCALARS } from "./functions/index.js";
import { OPERATORS } from "./functions/operators.js";
import { writeLiteral } from "./literal.js";
import { operand, type Term } from "./term.js";

const OPERATOR_SET = new Set<FunctionDefinition>(
  Object.values({ ...operators, ...regexOperators }),
);

/** Verbs whose plans count rows as they pass, by the names of the functions that do so. */
const POSITIONAL_VERBS = new Map([
  ["from_end", ["tail()", "Sort the other way and use limit()."]],
  ["sample_draw", ["sample()", "Filter on f.random() instead."]],
]);

export interface OrderKey {
  readonly term: Term;
  readonly type: DataType;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** Writes the expressions of one place in a query, where `columns` are in scope by their ids. */
export class ExpressionWriter implements TermWriter {
  private readonly parameters = new Map<number, Term>();

  constructor(
    readonly dialect: Dialect,
    private readonly columns: ReadonlyMap<number, Term>,
    readonly variable: () => string,
  ) {}

  write(node: ExprNode): Term {
    switch (node.kind) {
      case "ref": {
        const term = this.columns.get(node.id) ?? this.parameters.get(node.id);
        if (term) return term;
        throw new Error(`The column ${node.label} is not in scope.`);
      }
      case "literal":
        return writeLiteral(this.dialect, node.type, node.value);
      case "alias":
        return this.write(node.expr);
      case "cast":
        return this.cast(node);
      case "call":
        return this.call(node);
      case "case":
        return this.case(node);
      case "lambda":
        return this.lambda(node);
      default:
        throw new Error(`A ${node.kind} expression cannot be written on its own.`);
    }
  }

  /** Constants are left out: they order nothing, and a number would name a column. */
  orderKeys(keys: readonly SortKey[]): OrderKey[] {
    return keys
      .filter(({ expr }) => expr.kind !== "literal" && typeOf(expr).kind !== "null")
      .map(({ expr, descending, nullsFirst }) => {
        const type = checkComparable(this.dialect, typeOf(expr), "Sorting");
        return { term: this.write(expr), type, descending, nullsFirst };
      });
  }

  private cast({ expr, type, safe }: CastNode): Term {
    const from = typeOf(expr);
    if (sameType(from, type)) return this.write(expr);
    if (from.kind === "null") return writeLiteral(this.dialect, type, null);
    const site = new CallSite(this, [expr], type);
    const template = castTemplate(site, from, safe);
    if (template !== null) return site.fill(template);
    const what = safe ? "A try_cast" : "A cast";
    return this.dialect.refuse(`${what} from ${typeName(from)} to ${typeName(type)}`);
  }

  private call(node: CallNode): Term {
    const { fn, args } = node;
    if (fn === operators.and || fn === operators.or) {
      const terms = splitTerms(node, fn).map((term) => operand(this.write(term)));
      return { text: terms.join(` ${fn.name} `), open: true };
    }
    if (!OPERATOR_SET.has(fn)) checkBuiltin(this.dialect, fn);
    const site = new CallSite(this, args, typeOf(node));
    const isNull = (type: DataType): boolean => type.kind === "null";
    if (isNull(site.returns) || (fn.strict && site.types.some(isNull))) {
      return writeLiteral(this.dialect, site.returns, null);
    }
    this.dialect.typeName(site.returns);
    let template = spell(OPERATORS.get(fn.name) ?? SCALARS.get(fn.name), site);
    if (template === undefined && this.dialect.isNative) {
      template = `${fn.name}(${site.all.join(", ")})`;
    }
    return site.fill(template ?? refuseCall(site, fn.name, template === null));
  }

  private case({ operand: value, whens, thens, otherwise }: CaseNode): Term {
    if (value) checkComparable(this.dialect, typeOf(value), "Comparing");
    const text = (node: ExprNode): string => this.write(node).text;
    const parts = [
      value ? `CASE ${operand(this.write(value))}` : "CASE",
      ...whens.map((when, k) => `WHEN ${text(when)} THEN ${text(thens[k])}`),
      otherwise ? `ELSE ${text(otherwise)} END` : "END",
    ];
    return { text: parts.join(" "), open: true };
  }

  private lambda({ ids = [], body }: LambdaNode): Term {
    this.dialect.need("A lambda");
    const names = ids.map(() => this.variable());
    ids.forEach((id, k) => {
      const text = k === 0 ? names[k] : this.dialect.lambdaPosition(names[k]);
      this.parameters.set(id, { text });
    });
    return { text: this.dialect.lambda(names, this.write(body).text) };
  }
}

/** A user's function may have the name of a built-in one, so it is told apart by identity. */
export function checkBuiltin(dialect: Dialect, fn: FunctionDefinition): void {
  if (builtins.find(fn.kind, fn.name) === fn) return;
  const [verb, advice] = POSITIONAL_VERBS.get(fn.name) ?? [];
  dialect.refuse(verb ?? `The TypeScript user function ${quote(fn.name)}`, advice);
}

/** `partly` says that other calls of the function can be written. */
export function refuseCall(site: CallSite, name: string, partly: boolean): never {
  const noun = /^[a-z]/.test(name) ? "function" : "operator";
  if (!partly) return site.dialect.refuse(`The ${noun} ${name}`);
  const args = site.types.map(typeName).join(", ");
  return site.dialect.refuse(`This use of the ${noun} ${name}, on (${args}),`);
}

export function orderByText(dialect: Dialect, keys: readonly OrderKey[]): string {
  const texts = keys.map(({ term, type, descending, nullsFirst }) => {
    const value = dialect.ordered(operand(term), type);
    return `${value} ${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
  });
  return texts.length > 0 ? `ORDER BY ${texts.join(", ")}` : "";
}
