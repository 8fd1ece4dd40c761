import { restoreComments } from "./comments.js";
import { descendants } from "./syntax.js";
import { type CellProgram, cellPrefix, ts, type TS } from "./tslab.js";

/** Their methods are shared out among base classes, whose names mean nothing to a user. */
const publicClasses = ["DataFrame", "SessionContext", "Expr"];

/** The signature and documentation of the name at the cursor, or else of a call around it. */
export function helpAt(program: CellProgram, cursor: number): string | undefined {
  restoreComments(program.program);
  const at = cursor + cellPrefix.length;
  for (const offset of [at, ...calleesAround(program.cell, at)]) {
    const node = ts.getTouchingPropertyName(program.cell, offset);
    const symbol = ts.isMemberName(node) && symbolAt(program.checker, node);
    if (symbol && !program.checker.isUnknownSymbol(symbol)) return describe(program, node, symbol);
  }
  return undefined;
}

/** A typed frame repeats some methods, and their documentation is on those of `DataFrame`. */
function symbolAt(checker: TS.TypeChecker, node: TS.MemberName): TS.Symbol | undefined {
  const isMember = ts.isPropertyAccessExpression(node.parent) && node.parent.name === node;
  const owner = isMember && checker.getTypeAtLocation(node.parent.expression);
  if (!owner || owner.symbol?.name !== "TypedFrame") return checker.getSymbolAtLocation(node);
  return checker.getDeclaredTypeOfSymbol(owner.symbol).getBaseTypes()?.[0].getProperty(node.text);
}

/** Innermost first. A call that is still being typed reaches to the end of the cell. */
function calleesAround(cell: TS.SourceFile, cursor: number): number[] {
  const callees = descendants(cell).flatMap((node) => {
    const isCall = ts.isCallExpression(node) || ts.isNewExpression(node);
    if (!isCall || !node.arguments || node.arguments.pos > cursor) return [];
    const isOpen = cell.text[node.end - 1] !== ")" || node.arguments.end === node.end;
    return isOpen || cursor <= node.end ? node.expression.end - 1 : [];
  });
  return callees.reverse();
}

function describe({ checker, cell }: CellProgram, node: TS.Node, symbol: TS.Symbol): string {
  const {
    displayParts,
    documentation,
    tags = [],
  } = ts.SymbolDisplay.getSymbolDisplayPartsDocumentationAndSymbolKind(
    checker,
    symbol,
    cell,
    cell,
    node,
  );
  const signature = withPublicClass(checker, node, print(displayParts))
    .replace(/^\(alias\) /, "")
    .replace(/\bimport\("[^"]*"\)\./g, "")
    .replace(/\n(import|export) \S+$/, "");
  const signatures = checker.getTypeOfSymbolAtLocation(symbol, node).getCallSignatures();
  // A type's name, such as `const lag: Shift`, would say nothing about the arguments.
  const isOpaque = signatures.length > 0 && !signature.split("\n")[0].includes("(");
  const heading = isOpaque
    ? signatures.map((each) => node.getText() + checker.signatureToString(each)).join("\n")
    : signature;
  // The comment of an overloaded function may stand on any of its forms.
  const comments = signatures.map((each) => each.getDocumentationComment(checker));
  const text = [isOpaque ? symbol.getDocumentationComment(checker) : [], documentation, ...comments]
    .map(print)
    .find(Boolean);
  const printedTags = tags.map(({ name, text }) => `@${name} ${print(text)}`.trim());
  const options = [...new Set(signatures.flatMap((each) => optionsOf(checker, each)))];
  const optionList = options.length > 0 && ["Options:", ...options].join("\n");
  return [heading, text, optionList, printedTags.join("\n")].filter(Boolean).join("\n\n");
}

function withPublicClass(checker: TS.TypeChecker, node: TS.Node, signature: string): string {
  if (!ts.isPropertyAccessExpression(node.parent) || node.parent.name !== node) return signature;
  const name = checker.getTypeAtLocation(node.parent.expression).symbol?.name;
  if (!publicClasses.includes(name)) return signature;
  return signature.replace(/^(\(\w+\) )[\w$]+(<.*?>)?\./, `$1${name}.`);
}

/** A line or two for each member of the object that a function takes last. */
function optionsOf(checker: TS.TypeChecker, signature: TS.Signature): string[] {
  const last = signature.parameters.at(-1);
  if (!last || !/options$/i.test(last.name)) return [];
  const type = checker.getTypeOfSymbol(last).getNonNullableType();
  if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return [];
  return type.getProperties().map((option) => {
    const mark = option.flags & ts.SymbolFlags.Optional ? "?" : "";
    const kind = checker.typeToString(checker.getTypeOfSymbol(option));
    const comment = print(option.getDocumentationComment(checker)).replace(/^(?=.)/gm, "      ");
    return `  ${option.name}${mark}: ${kind}\n${comment}`.trimEnd();
  });
}

function print(parts?: TS.SymbolDisplayPart[]): string {
  return ts.displayPartsToString(parts).replace(/\{@link\w* ([^}]*)\}/g, "$1");
}
