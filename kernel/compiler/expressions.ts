import { apiName, type CellApi } from "./cell-api.js";
import { untypedTest } from "./mistakes/conditions.js";
import { isDeferred, referredVariable } from "./redeclared.js";
import { type CellProgram, cellPrefix, localsOf, ts, type TS } from "./tslab.js";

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

/** Which of a cell's names do not simply mean its own variables. */
export interface CellNames {
  /** The cell's top-level variables, which a later cell may declare again. */
  readonly declared: ReadonlySet<string>;
  /** Uses that come before the cell's own declaration. */
  readonly earlyUses: ReadonlySet<TS.Node>;
}

/** Rewrites what a function body cannot say itself: other cells' names, imports and waits. */
export function expressionRewriter(
  context: TS.TransformationContext,
  { checker, cell, earlier }: CellProgram,
  { declared, earlyUses }: CellNames,
): (node: TS.Node) => TS.Node {
  const locals = localsOf(cell);

  const visit = (original: TS.Node): TS.Node => {
    const node = rewrite(original) as TS.Expression;
    const written = ts.getParseTreeNode(original);
    const test = written && untypedTest(checker, written);
    if (!test) return node;
    const others = test.other
      ? [sharedVariable(test.other) ?? factory.createIdentifier(test.other.text)]
      : [];
    return callApi("tested", factory.createStringLiteral(test.advice), ...others, node);
  };

  const rewrite = (original: TS.Node): TS.Node => {
    if (ts.isIdentifier(original)) return sharedVariable(original) ?? original;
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
    const target = sharedVariable(node.name);
    const fallback = node.objectAssignmentInitializer;
    const initial = fallback && (visit(fallback) as TS.Expression);
    if (!target) return factory.updateShorthandPropertyAssignment(node, node.name, initial);
    const value = initial ? factory.createAssignment(target, initial) : target;
    // A plain `__proto__: value` would set the prototype.
    const key = factory.createComputedPropertyName(factory.createStringLiteral(node.name.text));
    return factory.createPropertyAssignment(key, value);
  };

  const sharedVariable = (name: TS.Identifier): TS.Expression | undefined => {
    const written = ts.getParseTreeNode(name, ts.isIdentifier);
    const symbol = written && referredVariable(checker, written);
    if (!written || !symbol) return undefined;
    const isEarlier = symbol.declarations?.some((each) => each.getSourceFile() === earlier);
    if (isEarlier || earlyUses.has(written)) return ts.setTextRange(member("scope", written), name);
    const isOwn = declared.has(name.text) && locals.get(name.text) === symbol;
    if (!isOwn || !isDeferred(written) || isInOwnClass(written, symbol)) return undefined;
    // A function may outlive its cell, and must then see the variable that has the name by then.
    const latest = member("latest", written);
    if (ts.isAssignmentTarget(written)) return ts.setTextRange(latest, name);
    const own = factory.createIdentifier(name.text);
    const either = factory.createConditionalExpression(
      api("isCurrent"),
      undefined,
      own,
      undefined,
      latest,
    );
    return ts.setTextRange(factory.createParenthesizedExpression(either), name);
  };

  return visit;
}

function member(holder: "scope" | "latest", name: TS.Identifier): TS.Expression {
  const variable = factory.createPropertyAccessExpression(api(holder), name.text);
  const isCalled = ts.isCallExpression(name.parent) && name.parent.expression === name;
  // `(0, scope.f)()` leaves `this` undefined, as `f()` does.
  return isCalled ? factory.createComma(factory.createNumericLiteral(0), variable) : variable;
}

/** Inside a class its name means that class for good, and its private members depend on that. */
function isInOwnClass(name: TS.Node, { valueDeclaration }: TS.Symbol): boolean {
  return !!ts.findAncestor(
    name,
    (node) => node === valueDeclaration && ts.isClassDeclaration(node),
  );
}

/** `for await` has no `await` to wrap, so each turn of the loop gets one. */
function stoppableLoop(loop: TS.ForOfStatement): TS.Node {
  const pause = factory.createExpressionStatement(stoppableAwait(factory.createNull(), loop));
  const body = factory.createBlock([pause, loop.statement], true);
  const { awaitModifier, initializer, expression } = loop;
  return factory.updateForOfStatement(loop, awaitModifier, initializer, expression, body);
}
