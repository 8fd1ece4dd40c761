import { apiName, type CellApi } from "./cell-api.js";
import { cellPrefix, ts, type TS } from "./tslab.js";

const { factory } = ts;

function api(member: keyof CellApi): TS.Expression {
  return factory.createPropertyAccessExpression(factory.createIdentifier(apiName), member);
}

export function callApi(member: keyof CellApi, ...values: TS.Expression[]): TS.Expression {
  return factory.createCallExpression(api(member), undefined, values);
}

/** Where a node starts in the cell as the user wrote it. */
export function offsetOf(node: TS.Node): TS.Expression {
  const start = ts.getParseTreeNode(node)?.getStart() ?? 0;
  return factory.createNumericLiteral(Math.max(start - cellPrefix.length, 0));
}

/** `await value`, in the form that a stop can end. `site` is its place in tracebacks. */
export function stoppableAwait(value: TS.Expression, site: TS.Node): TS.Expression {
  return factory.createAwaitExpression(callApi("wait", value, offsetOf(site)));
}

/** Rewrites what a function body cannot say itself: earlier cells' names, imports and waits. */
export function expressionRewriter(
  context: TS.TransformationContext,
  checker: TS.TypeChecker,
  earlier: TS.SourceFile,
): (node: TS.Node) => TS.Node {
  const visit = (original: TS.Node): TS.Node => {
    if (ts.isIdentifier(original)) return fromEarlierCell(original) ?? original;
    if (ts.isShorthandPropertyAssignment(original)) return expandShorthand(original);
    if (ts.isMetaProperty(original)) {
      return original.keywordToken === ts.SyntaxKind.ImportKeyword ? api("meta") : original;
    }
    const node = ts.visitEachChild(original, visit, context);
    if (ts.isAwaitExpression(node)) return stoppableAwait(node.expression, original);
    if (ts.isForOfStatement(node) && node.awaitModifier) return stoppableLoop(node);
    const isImport =
      ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
    return isImport ? callApi("import", ...node.arguments) : node;
  };

  const expandShorthand = (node: TS.ShorthandPropertyAssignment): TS.Node => {
    const target = fromEarlierCell(node.name);
    const fallback = node.objectAssignmentInitializer;
    const initial = fallback && (visit(fallback) as TS.Expression);
    if (!target) return factory.updateShorthandPropertyAssignment(node, node.name, initial);
    const value = initial ? factory.createAssignment(target, initial) : target;
    // A plain `__proto__: value` would set the prototype.
    const key = factory.createComputedPropertyName(factory.createStringLiteral(node.name.text));
    return factory.createPropertyAssignment(key, value);
  };

  const fromEarlierCell = (name: TS.Identifier): TS.Expression | undefined => {
    const declarations = referredVariable(checker, name)?.declarations;
    if (!declarations?.some((declaration) => declaration.getSourceFile() === earlier)) return;
    const variable = factory.createPropertyAccessExpression(api("scope"), name.text);
    const { parent } = ts.getParseTreeNode(name) ?? {};
    const isCalled = parent && ts.isCallExpression(parent) && parent.expression.pos === name.pos;
    // `(0, scope.f)()` leaves `this` undefined, as `f()` does.
    const value = isCalled
      ? factory.createComma(factory.createNumericLiteral(0), variable)
      : variable;
    return ts.setTextRange(value, name);
  };

  return visit;
}

/** Undefined where the identifier declares something, or is a property's name or a label. */
function referredVariable(checker: TS.TypeChecker, name: TS.Identifier): TS.Symbol | undefined {
  const written = ts.getParseTreeNode(name);
  if (!written?.parent) return undefined;
  const { parent } = written;
  if (ts.isShorthandPropertyAssignment(parent) && parent.name === written) {
    return checker.getShorthandAssignmentValueSymbol(parent);
  }
  const roles = parent as Partial<Record<"name" | "propertyName" | "label", TS.Node>>;
  if ([roles.name, roles.propertyName, roles.label].includes(written)) return undefined;
  return checker.getSymbolAtLocation(written);
}

/** `for await` has no `await` to wrap, so each turn of the loop gets one. */
function stoppableLoop(loop: TS.ForOfStatement): TS.Node {
  const pause = factory.createExpressionStatement(stoppableAwait(factory.createNull(), loop));
  const body = factory.createBlock([pause, loop.statement], true);
  const { awaitModifier, initializer, expression } = loop;
  return factory.updateForOfStatement(loop, awaitModifier, initializer, expression, body);
}
