import type { Problem } from "../problems.js";
import { descendants } from "../syntax.js";
import { type CellProgram, cellPrefix, localsOf, ts, type TS } from "../tslab.js";
import { wrongTest } from "./conditions.js";
import { adviceFor, wrongIndex } from "./habits.js";
import { Kinds, type Presence } from "./kinds.js";
import { wrongOperator } from "./operators.js";

const rules = [wrongTest, wrongOperator, wrongIndex];

/** Finds the mistakes that TypeScript lets pass, and says what to write for those that it finds. */
export class Mistakes {
  private readonly presences = new Map<string, Presence>();
  private found = new Map<string, Presence>();

  constructor(private readonly fusebookRoot: string) {}

  kindsIn(program: CellProgram): Kinds {
    return new Kinds(program, this.fusebookRoot, this.presences);
  }

  /** `problems` are the compiler's. Where a rule explains one better, the rule's takes its place. */
  review(program: CellProgram, problems: readonly Problem[]): Problem[] {
    const kinds = this.kindsIn(program);
    const nodes = descendants(program.cell);
    const own = nodes.flatMap((node) => {
      const message = rules.reduce<string | undefined>(
        (first, rule) => first ?? rule(kinds, node),
        undefined,
      );
      return message ? [{ message, ...placeOf(node) }] : [];
    });
    const others = problems
      .filter((problem) => problem.file || !own.some((each) => overlap(each, problem)))
      .map((problem) => withAdvice(kinds, problem));
    this.found = new Map(
      [...localsOf(program.cell)].map(([name, symbol]) => [name, kinds.variablePresence(symbol)]),
    );
    const innermost = own.filter(
      (outer) => !own.some((inner) => inner !== outer && holds(outer, inner)),
    );
    return [...innermost, ...others, ...nodes.flatMap((node) => printedPromise(kinds, node))];
  }

  /** What the last review learnt about its cell's variables, to remember for those that it reaches. */
  takeFindings(): (reached: ReadonlySet<string>) => void {
    const { found } = this;
    return (reached) => {
      for (const name of reached) this.presences.set(name, found.get(name) ?? "unknown");
    };
  }
}

function withAdvice(kinds: Kinds, problem: Problem): Problem {
  if (problem.file) return problem;
  const node = ts.getTouchingPropertyName(kinds.program.cell, problem.offset + cellPrefix.length);
  const advice = adviceFor(kinds, node, problem);
  if (!advice) return problem;
  return { ...problem, message: `${problem.message.replace(/ Did you mean .*/, "")}\n${advice}` };
}

/** Printing a promise is allowed, but for a query it is rarely what was meant. */
function printedPromise(kinds: Kinds, node: TS.Node): Problem[] {
  if (
    !ts.isCallExpression(node) ||
    !/^(console\.\w+|JSON\.stringify)$/.test(node.expression.getText())
  )
    return [];
  const message = "This prints a promise. For its value, put await before it.";
  return node.arguments
    .filter((value) => kinds.classOf(value) === "Promise" && kinds.presenceOf(value) === "sure")
    .map((value) => ({ message, isWarning: true, ...placeOf(value) }));
}

type Span = Pick<Problem, "offset" | "length">;

function placeOf(node: TS.Node): Span {
  return { offset: node.getStart() - cellPrefix.length, length: node.getWidth() };
}

function overlap(a: Span, b: Span): boolean {
  return a.offset < b.offset + b.length && b.offset < a.offset + a.length;
}

function holds(outer: Span, inner: Span): boolean {
  return overlap(outer, inner) && outer.length > inner.length;
}
