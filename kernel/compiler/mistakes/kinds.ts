import { join } from "node:path";
import { referredVariable } from "../redeclared.js";
import { unwrapped } from "../syntax.js";
import { type CellProgram, ts, type TS } from "../tslab.js";

/**
 * Whether a value may be missing, so that testing it makes sense. Types cannot say: without
 * `strict` they have no `undefined`.
 */
export type Presence = "sure" | "optional" | "unknown";

const functionsModule = /\/engine\/api\/functions\/index"$/;

/** What a cell's expressions are, as far as the search for mistakes cares. */
export class Kinds {
  constructor(
    readonly program: CellProgram,
    private readonly fusebookRoot: string,
    /** Of the earlier cells' variables. */
    private readonly earlier: ReadonlyMap<string, Presence>,
  ) {}

  /** The name of the value's class if that is one of Fusebook's, or `Promise`, or `functions`. */
  classOf(node: TS.Node): string | undefined {
    const type = this.program.checker.getTypeAtLocation(node).getNonNullableType();
    const { symbol } = (type.isTypeParameter() && type.getConstraint()) || type;
    if (symbol?.name === "TypedFrame") return "DataFrame";
    if (symbol && functionsModule.test(symbol.name)) return "functions";
    return symbol?.name === "Promise" || this.isOurs(symbol?.declarations?.[0])
      ? symbol.name
      : undefined;
  }

  isOurs(declaration: TS.Node | undefined): boolean {
    const path = declaration?.getSourceFile().fileName;
    const owner = ts.findAncestor(declaration, ts.isInterfaceDeclaration);
    if (owner?.name.text === "TypedFrame") return true;
    return path !== undefined && join(path).startsWith(join(this.fusebookRoot, "dist"));
  }

  /** Whether this calls one of Fusebook's functions or methods. */
  isOurCall(node: TS.Expression): boolean {
    const call = unwrapped(node);
    return ts.isCallExpression(call) && this.isOurs(this.signatureOf(call));
  }

  presenceOf(expression: TS.Expression, seen: readonly TS.Node[] = []): Presence {
    const node = unwrapped(expression);
    const type = this.program.checker.getTypeAtLocation(node);
    if (ts.isOptionalChain(node) || type !== type.getNonNullableType()) return "optional";
    if (node.kind === ts.SyntaxKind.NullKeyword || node.getText() === "undefined")
      return "optional";
    if (seen.includes(node)) return "unknown";
    if (ts.isNewExpression(node)) return "sure";
    const outcomes = outcomesOf(node);
    if (outcomes) {
      const both = outcomes.map((each) => this.presenceOf(each, seen));
      return both.includes("optional") ? "optional" : both.includes("unknown") ? "unknown" : "sure";
    }
    if (ts.isCallExpression(node)) return this.resultPresence(node);
    const symbol = ts.isIdentifier(node)
      ? referredVariable(this.program.checker, node)
      : this.program.checker.getSymbolAtLocation(node);
    return symbol ? this.variablePresence(symbol, [...seen, node]) : "unknown";
  }

  variablePresence(symbol: TS.Symbol, seen: readonly TS.Node[] = []): Presence {
    const declaration = symbol.valueDeclaration;
    if (!declaration) return "unknown";
    const isEarlier = declaration.getSourceFile() === this.program.earlier;
    if (isEarlier && ts.isVariableDeclaration(declaration)) {
      return this.earlier.get(symbol.name) ?? "unknown";
    }
    const { type, questionToken, initializer } = declaration as TS.ParameterDeclaration;
    if (questionToken || allowsNothing(type)) return "optional";
    if (!ts.isVariableDeclaration(declaration)) return "unknown";
    if (ts.isForOfStatement(declaration.parent.parent)) return "unknown";
    const initial = initializer ? this.presenceOf(initializer, seen) : "optional";
    return initial === "sure" && this.isEverCleared(symbol) ? "optional" : initial;
  }

  private resultPresence(call: TS.CallExpression): Presence {
    const declaration = this.signatureOf(call);
    const result = declaration?.type;
    if (allowsNothing(result)) return "optional";
    const isAsync =
      declaration && ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Async;
    const isNamed = result && ts.isTypeReferenceNode(result) && result.typeName.getText();
    return isAsync || this.isOurs(declaration) || isNamed === "Promise" || isNamed === "Expr"
      ? "sure"
      : "unknown";
  }

  private isEverCleared({ name }: TS.Symbol): boolean {
    const escaped = name.replaceAll("$", "\\$");
    return new RegExp(`${escaped}\\s*=\\s*(null|undefined)\\b`).test(this.program.cell.text);
  }

  private signatureOf(call: TS.CallExpression): TS.Signature["declaration"] {
    return this.program.checker.getResolvedSignature(call)?.declaration;
  }
}

/** The parts of a choice, of which any may be its value. */
function outcomesOf(node: TS.Expression): TS.Expression[] | undefined {
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (!ts.isBinaryExpression(node)) return undefined;
  return node.operatorToken.getText() === "&&" ? [node.left, node.right] : [node.right];
}

function allowsNothing(type: TS.Node | undefined): boolean {
  if (!type || !ts.isUnionTypeNode(type)) return false;
  return type.types.some((member) => /^(undefined|null|void)$/.test(member.getText()));
}
