// Gives the variables that hold frames the types of their rows, for the next cell's check.
import type { Problem } from "./problems.js";
import { descendants, parse } from "./syntax.js";
import { type CellProgram, cellPrefix, ts, type TS } from "./tslab.js";

/** The TypeScript for a row of the frame that a variable holds now, if it holds one. */
export type RowLookup = (name: string) => string | undefined;

/** The verbs that are declared to return `this` but change the columns, and so the row. */
export const reshapingVerbs: readonly string[] =
  "select selectExprs withColumn withColumns withColumnRenamed drop cast aggregate distinctOn".split(
    " ",
  );

const frame = 'import("fusebook").DataFrame';
const anyRow = "Record<string, any>";

/** Only a declaration file can say this, as a checked one may not narrow `this` to its class. */
const typedFrame = `interface TypedFrame<Row> extends $Frame {
${reshapingVerbs.map((verb) => `${verb}: $Frame["${verb}"];`).join(" ")}
readonly __row?: Row;
/** The result as plain objects. */
toArray<R = Row>(options?: { signal?: AbortSignal; int64?: never; decimal?: never; temporal?: never }): Promise<R[]>;
toArray<R = ${anyRow}>(options: Parameters<$Frame["toArray"]>[0]): Promise<R[]>;
cache(...all: Parameters<$Frame["cache"]>): Promise<this>;
}
type $Frame = ${frame};
`;

const frameType = /^(import\("[^"]*"\)\.)?DataFrame$|^TypedFrame<[^|&]*>$/;
const frameVariable = /(?<=\s)(\S+): (import\("[^"]*"\)\.)?(DataFrame|TypedFrame)\b/g;
const rowName = /\bRow\$\d+\b/g;
const ownName = /^(TypedFrame|\$Frame|Row\$\d+)$/;
const longestRow = 400;
const noSuchMember = [2339, 2551];
const notAssignable = 2322;

export class TypedRows {
  /** Each row type has a name, so that it can be loosened in every declaration that mentions it. */
  private readonly names = new Map<string, string>();
  private readonly bodies = new Map<string, string>();

  constructor(private readonly rowOf: RowLookup) {}

  /** `declarations`, with the frames that `code` mentions typed by what they hold now. */
  refine(declarations: string, code: string): string {
    const words = new Set(code.match(/[\p{ID_Continue}$]+/gu));
    // Parsing the declarations takes longer with every cell, and many cells name no frame.
    const frames = [...declarations.matchAll(frameVariable)];
    if (!frames.some(([, name]) => words.has(name))) return declarations;
    const assigned = new Set(
      descendants(parse(code)).flatMap((node) =>
        ts.isIdentifier(node) && ts.isAssignmentTarget(node) ? node.text : [],
      ),
    );
    let refined = declarations;
    for (const { name, type } of variablesIn(parse(declarations)).reverse()) {
      const text = name.getText();
      if (!type || !words.has(text) || !frameType.test(type.getText())) continue;
      const row = assigned.has(text) ? undefined : this.rowOf(text);
      if (!row && !type.getText().startsWith("TypedFrame")) continue;
      refined =
        refined.slice(0, type.getStart()) +
        (row ? `TypedFrame<${this.nameFor(row)}>` : frame) +
        refined.slice(type.end);
    }
    return refined;
  }

  hasRows(declarations: string): boolean {
    return declarations.search(rowName) >= 0;
  }

  /** `declarations`, with the types that `refine` named. `isLoose` lets every row have any column. */
  define(declarations: string, isLoose = false): string {
    const rows = [...new Set(declarations.match(rowName))].map(
      (name) => `type ${name} = ${(!isLoose && this.bodies.get(name)) || anyRow};\n`,
    );
    return declarations.includes("TypedFrame") || rows.length > 0
      ? declarations + typedFrame + rows.join("")
      : declarations;
  }

  /** Undoes `define`. */
  strip(declarations: string): string {
    // What `define` adds comes last, and only that needs parsing.
    const start = declarations.search(/^(interface TypedFrame|type (\$Frame|Row\$\d+))\b/m);
    if (start < 0) return declarations;
    return (
      declarations.slice(0, start) +
      parse(declarations.slice(start))
        .statements.filter(
          (each) => !ownName.test((each as TS.DeclarationStatement).name?.text ?? ""),
        )
        .map((each) => each.getFullText())
        .join("") +
      "\n"
    );
  }

  /** Once code has added to rows, or mixed frames, their columns are no longer all that they have. */
  open(declarations: string): void {
    for (const name of new Set(declarations.match(rowName))) {
      const body = this.bodies.get(name);
      if (body && !body.endsWith(anyRow)) this.bodies.set(name, `${body} & ${anyRow}`);
    }
  }

  /** A message or a signature in the user's terms. */
  spellOut(text: string): string {
    return text.replace(/\bTypedFrame<Row\$\d+>/g, "DataFrame").replace(rowName, (name) => {
      const body =
        this.bodies
          .get(name)
          ?.replaceAll(" | null", "")
          .replace(/"([a-z_]\w*)":/gi, "$1:") ?? name;
      return body.length > longestRow ? `${body.slice(0, longestRow)}… }` : body;
    });
  }

  private nameFor(row: string): string {
    const name = this.names.get(row) ?? `Row$${this.names.size + 1}`;
    if (!this.names.has(row)) this.bodies.set(name, row);
    this.names.set(row, name);
    return name;
  }
}

/** Whether `name` belongs to the machinery here, and is nothing to suggest. */
export function isOwnName(name: string): boolean {
  return ownName.test(name) || name === "__row" || name === "__magic";
}

function variablesIn(file: TS.SourceFile): TS.VariableDeclaration[] {
  return file.statements
    .filter(ts.isVariableStatement)
    .flatMap((each) => [...each.declarationList.declarations]);
}

/**
 * What a problem means if it turns out that only the row types cause it. Code without types must
 * still run, so it is `wrong` only if it reads what is not there, or breaks the user's own annotation.
 */
export function weigh(
  { cell, checker }: CellProgram,
  problem: Problem,
): "wrong" | "doubtful" | "reshaping" {
  const node = ts.getTouchingPropertyName(cell, problem.offset + cellPrefix.length);
  const { code = 0 } = problem;
  const isFrameVariable = (each: TS.Node): boolean =>
    ts.isIdentifier(each) &&
    ts.isAssignmentTarget(each) &&
    /TypedFrame<|Row\$/.test(checker.typeToString(checker.getTypeAtLocation(each)));
  const addsMember = (each: TS.Node): boolean =>
    (ts.isPropertyAccessExpression(each) || ts.isElementAccessExpression(each)) &&
    ts.isAssignmentTarget(each) &&
    checker.typeToString(checker.getTypeAtLocation(each.expression)).includes("Row$");
  if (descendants(cell).some((each) => isFrameVariable(each) || addsMember(each)))
    return "reshaping";
  if (code === notAssignable && ts.isVariableDeclaration(node.parent)) return "wrong";
  if (!noSuchMember.includes(code) || !ts.isPropertyAccessExpression(node.parent))
    return "doubtful";
  return checker.getTypeAtLocation(node.parent.expression).isUnion() ? "doubtful" : "wrong";
}
