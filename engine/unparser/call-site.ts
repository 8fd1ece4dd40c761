import { type ExprNode, typeOf } from "../expr/node.js";
import { type DataType, FLOAT64, INT32 } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import type { Dialect, SqlDialect } from "./dialect.js";
import { writeLiteral, writeLooseLiteral } from "./literal.js";
import { fill, nested, repeatedIn, type Template, type Term } from "./term.js";

/** How a function is written: a template, or what picks one. Null refuses the call. */
export type Rule<Site = CallSite> = Template | null | ((site: Site) => Template | null);

/** One rule for all engines, or a standard one and those of the engines that differ. */
export type Spelling<Site = CallSite> =
  Rule<Site> | Readonly<Partial<Record<SqlDialect | "standard", Rule<Site>>>>;

export type Spellings<Site = CallSite> = Readonly<Record<string, Spelling<Site>>>;

/** What a call site needs of the writer of expressions. */
export interface TermWriter {
  readonly dialect: Dialect;
  write(node: ExprNode): Term;
  variable(): string;
}

/** A repeated term up to this long is copied; a longer one is named, or nesting would blow up. */
const MAX_COPIED_LENGTH = 160;

/** One call that is being written. In its templates, `$0` is its first argument. */
export class CallSite {
  readonly dialect: Dialect;
  readonly types: readonly DataType[];
  /** An argument is written only if a template has it, so a constant may be of any type. */
  private readonly terms: (Term | undefined)[];

  constructor(
    private readonly writer: TermWriter,
    readonly args: readonly ExprNode[],
    readonly returns: DataType,
  ) {
    this.dialect = writer.dialect;
    this.types = args.map(typeOf);
    this.terms = args.map(() => undefined);
  }

  /** `$0`, `$1`… */
  get all(): Template[] {
    return this.args.map((_, k) => `$${k}`);
  }

  constant(position: number): Value | undefined {
    const arg = this.args.at(position);
    return arg?.kind === "literal" ? arg.value : undefined;
  }

  /** A placeholder for SQL that may hold a user's text. */
  embed(term: Term | string): Template {
    return `$${this.terms.push(typeof term === "string" ? { text: term } : term) - 1}`;
  }

  /** A placeholder for another expression. */
  expr(node: ExprNode): Template {
    return this.embed(this.writer.write(node));
  }

  literal(type: DataType, value: Value): Template {
    return this.embed(writeLiteral(this.dialect, type, value));
  }

  double(value: number): Template {
    return this.literal(FLOAT64, value);
  }

  text(value: string): Template {
    return this.embed(this.dialect.string(value));
  }

  /** An argument that stands beside another of its type. */
  loose(position: number): Template {
    const value = this.constant(position);
    if (value === undefined) return `$${position}`;
    return this.embed(writeLooseLiteral(this.dialect, this.types[position], value));
  }

  /** An argument for a function that takes 32 bits. */
  int32(position: number): Template {
    const value = this.constant(position);
    if (value === undefined || value === null) return this.cast(`$${position}`, INT32);
    if (Math.abs(Number(value)) < 2 ** 31) return nested(String(value));
    return this.dialect.refuse(`The argument ${value}, which does not fit 32 bits,`);
  }

  /** The engine's own cast, to the call's type unless another is given. */
  cast(value: Template, type = this.returns): Template {
    if (this.dialect.isNative) return this.embed(this.dialect.cast(this.fill(value).text, type));
    return `CAST(${value} AS ${this.embed(this.dialect.typeName(type))})`;
  }

  /** `result` where the test holds, and otherwise an error that shows `value`. */
  guard(test: Template, result: Template, message: string, value: Template = "$0"): Template {
    const failure = this.dialect.fail(message, value, this.returns);
    return `CASE WHEN ${test} THEN ${result} ELSE ${failure} END`;
  }

  /** A guard against a value that Fusebook handles, but the engine would give another answer for. */
  unless(differs: Template, result: Template, what: string, value: Template = "$0"): Template {
    const failure = this.dialect.fail(
      `${this.dialect.title} would differ from Fusebook on ${what}`,
      value,
      this.returns,
    );
    return `CASE WHEN ${differs} THEN ${failure} ELSE ${result} END`;
  }

  variable(): string {
    return this.writer.variable();
  }

  /** Finishes the call. */
  fill(template: Template, mayName = true): Term {
    for (const [, position] of template.matchAll(/\$(\d+)/g)) {
      this.terms[Number(position)] ??= this.writer.write(this.args[Number(position)]);
    }
    const terms = [...this.terms] as Term[];
    const named = (mayName && !this.dialect.isNative ? repeatedIn(template) : [])
      .filter((k) => k < this.args.length && terms[k].text.length > MAX_COPIED_LENGTH)
      .map((k) => {
        const [name, value] = [this.variable(), terms[k].text];
        terms[k] = { text: name };
        return { name, value };
      });
    return named.reduce(
      (body: Term, { name, value }) => ({ text: this.dialect.let(name, value, body.text) }),
      fill(template, terms),
    );
  }
}

/** The template for a call; undefined if the spelling says nothing of its dialect. */
export function spell<Site extends CallSite>(
  spelling: Spelling<Site> | undefined,
  site: Site,
): Template | null | undefined {
  const rules = typeof spelling === "object" && spelling ? spelling : { standard: spelling };
  const { name, isNative } = site.dialect;
  const rule = name in rules || isNative ? rules[name as keyof typeof rules] : rules.standard;
  return typeof rule === "function" ? rule(site) : rule;
}

/** The template, cast to the call's type. */
export function asTyped(template: Template): (site: CallSite) => Template {
  return (site) => site.cast(template);
}

/** Null if any argument is, which not every engine's function is. */
export function strictly(site: CallSite, result: Template): Template {
  const nullable = site.all.filter((_, k) => (site.constant(k) ?? null) === null);
  if (nullable.length === 0) return result;
  return `CASE WHEN ${nullable.map((arg) => `${arg} IS NOT NULL`).join(" AND ")} THEN ${result} END`;
}
