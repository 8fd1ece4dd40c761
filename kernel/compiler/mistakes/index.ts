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
    const warnings = nodes.flatMap((node) => [
      ...printedPromise(kinds, node),
      ...droppedFrame(kinds, node),
    ]);
    return [...innermost, ...others, ...warnings];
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
  // A list of options leaves room for the compiler's guess, and a way to write it does not.
  const guess = advice.startsWith("The options") ? "$&" : "";
  return {
    ...problem,
    message: `${problem.message.replace(/ Did you mean .*/, guess)}\n${advice}`,
  };
}

/** Printing a promise, or a frame as JSON, is allowed, but it is rarely what was meant. */
function printedPromise(kinds: Kinds, node: TS.Node): Problem[] {
  if (
    !ts.isCallExpression(node) ||
    !/^(console\.\w+|JSON\.stringify)$/.test(node.expression.getText())
  )
    return [];
  const isJson = node.expression.getText().startsWith("JSON");
  return node.arguments.flatMap((value) => {
    const kind = kinds.classOf(value);
    const message =
      kind === "Promise" && kinds.presenceOf(value) === "sure"
        ? "This prints a promise. For its value, put await before it."
        : kind === "DataFrame" &&
          isJson &&
          "A DataFrame is a query. For its rows, write await df.toArray().";
    return message ? { message, isWarning: true, ...placeOf(value) } : [];
  });
}

/** In pandas many verbs can change a frame. A cell's last value is shown, and so is not dropped. */
function droppedFrame(kinds: Kinds, node: TS.Node): Problem[] {
  if (!ts.isExpressionStatement(node) || !ts.isSourceFile(node.parent)) return [];
  const call = node.expression;
  if (!ts.isCallExpression(call) || !ts.isPropertyAccessExpression(call.expression)) return [];
  const isFrame = (part: TS.Node): boolean => kinds.classOf(part) === "DataFrame";
  // tslab ends a cell with an export of its names.
  const isLast = !node.parent.statements.some(
    (next) => next.pos > node.pos && !ts.isEmptyStatement(next) && !ts.isExportDeclaration(next),
  );
  if (isLast || !isFrame(call) || !isFrame(call.expression.expression)) return [];
  const message =
    "This makes a new frame, which is dropped. Keep it in a variable, or display() it.";
  return [{ message, isWarning: true, ...placeOf(call) }];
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
