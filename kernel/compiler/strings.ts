import type { Kinds } from "./mistakes/kinds.js";
import { descendants } from "./syntax.js";
import { cellPrefix, ts, type TS } from "./tslab.js";

/** A string literal that is being typed, and what belongs in it. */
export interface OpenString {
  readonly wants: "column" | "type" | "path" | readonly string[];
  readonly quote: string;
  /** From after the quote up to the cursor, as written. */
  readonly typed: string;
}

const takesNoColumn = /^(lit|alias|sql|run|table|title|name|register\w+)$/;

/** Undefined unless the cursor is in a string among a call's arguments. */
export function openStringAt(kinds: Kinds, cursor: number): OpenString | undefined {
  const { cell } = kinds.program;
  const at = cursor + cellPrefix.length;
  const literal = descendants(cell)
    .filter(ts.isStringLiteralLike)
    .find(
      (each) => each.getStart() < at && (at < each.end || (at === each.end && each.isUnterminated)),
    );
  const wants = literal && wantedIn(kinds, literal);
  if (!wants) return undefined;
  const start = literal.getStart();
  return { wants, quote: cell.text[start], typed: cell.text.slice(start + 1, at) };
}

function wantedIn(kinds: Kinds, literal: TS.StringLiteralLike): OpenString["wants"] | undefined {
  const { checker } = kinds.program;
  const argument = ts.findAncestor(
    literal,
    (node) => !!node.parent && ts.isCallOrNewExpression(node.parent),
  );
  if (!argument) return undefined;
  const call = argument.parent as TS.CallExpression;
  const position = call.arguments?.indexOf(argument as TS.Expression) ?? -1;
  const parameters = checker.getResolvedSignature(call)?.declaration?.parameters ?? [];
  const parameter = parameters[Math.min(position, parameters.length - 1)];
  const slot = optionHolding(checker, literal) ?? parameter;
  const declared = slot?.getText() ?? "";
  const callee = call.expression.getText().replace(/^[^]*\./, "");
  const isKey = ts.isPropertyAssignment(literal.parent) && literal.parent.name === literal;

  if (/\b(FileInput|PathLike|PathOrFileDescriptor)\b|^path\b/.test(declared)) return "path";
  if (/^\.{1,2}\//.test(literal.text) && callee !== "import") return "path";
  if (!kinds.isOurs(slot)) return /^(col|column)$/.test(callee) ? "column" : undefined;
  if (/\b(TypeLike|SchemaLike|ColumnTypes)\b/.test(declared)) return isKey ? "column" : "type";
  const expected = checker.getContextualType(literal);
  const choices = (expected?.isUnion() ? expected.types : []).filter((each) =>
    each.isStringLiteral(),
  );
  if (choices.length > 0) return choices.map(({ value }) => value);
  const isValue = /\b(Operand|Literal)\b/.test(declared);
  return isValue || takesNoColumn.test(callee) || /^(readonly )?(title|name)\?/.test(declared)
    ? undefined
    : "column";
}

/** The declaration of the innermost named option whose value holds the string. */
function optionHolding(checker: TS.TypeChecker, node: TS.Node): TS.Declaration | undefined {
  for (let at = node; !ts.isCallOrNewExpression(at.parent); at = at.parent) {
    const { parent } = at;
    if (!ts.isPropertyAssignment(parent) || parent.initializer !== at) continue;
    const options = checker.getContextualType(parent.parent)?.getNonNullableType();
    const declaration = options?.getProperty(parent.name.getText())?.declarations?.[0];
    if (declaration && declaration !== parent) return declaration;
  }
  return undefined;
}
