import { callApi, expressionRewriter, offsetOf, stoppableAwait } from "./expressions.js";
import { boundNames } from "./syntax.js";
import { type CellProgram, ts, type TS } from "./tslab.js";

const { factory } = ts;

/**
 * Turns a cell, its types already erased, from a module into the body of an async function that
 * returns its last expression. Each variable is shared as soon as its declaration has run, so a
 * cell that fails keeps what it reached and spoils nothing else. Adds their names to `declared`.
 */
export function toFunctionBody(
  cell: CellProgram,
  earlyUses: ReadonlySet<TS.Node>,
  declared: Set<string>,
): TS.TransformerFactory<TS.SourceFile> {
  const keep = (name: string): TS.Statement =>
    factory.createExpressionStatement(callApi("keep", factory.createStringLiteral(name)));
  return (context) => (file) => {
    const imports = file.statements.filter(ts.isImportDeclaration);
    const others = file.statements.filter(
      (statement) => !ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement),
    );
    const prologue = [...imports.flatMap(loadImport), ...others].flatMap((statement) =>
      declaredNames(statement).map((name) => {
        declared.add(name);
        return declareVariable(name, ts.isFunctionDeclaration(statement));
      }),
    );
    const rewrite = expressionRewriter(context, cell, { declared, earlyUses });
    const last = others.findLast((statement) => !ts.isEmptyStatement(statement));
    const body = [...imports, ...others].flatMap((original) => {
      const statements = ts.isImportDeclaration(original)
        ? loadImport(original)
        : [rewrite(original) as TS.Statement];
      const start = factory.createExpressionStatement(callApi("at", offsetOf(original)));
      if (original === last && givesValue(statements[0])) {
        return [
          start,
          factory.createReturnStatement(stoppableAwait(statements[0].expression, last)),
        ];
      }
      return [start, ...statements, ...statements.flatMap(declaredNames).map(keep)];
    });
    return factory.updateSourceFile(file, [...prologue, ...body]);
  };
}

/** As in IPython, an assignment shows nothing. */
function givesValue(statement: TS.Statement): statement is TS.ExpressionStatement {
  if (!ts.isExpressionStatement(statement)) return false;
  if (!ts.isBinaryExpression(statement.expression)) return true;
  const { kind } = statement.expression.operatorToken;
  return kind < ts.SyntaxKind.FirstAssignment || kind > ts.SyntaxKind.LastAssignment;
}

function declareVariable(name: string, isHoisted: boolean): TS.Statement {
  const arrow = (parameters: TS.ParameterDeclaration[], body: TS.Expression): TS.Expression =>
    factory.createArrowFunction(undefined, undefined, parameters, undefined, undefined, body);
  const [variable, value] = [name, `${name}Value`].map((text) => factory.createIdentifier(text));
  const parameter = factory.createParameterDeclaration(undefined, undefined, value);
  const get = arrow([], variable);
  const set = arrow([parameter], factory.createAssignment(variable, value));
  const call = callApi(
    "declare",
    factory.createStringLiteral(name),
    get,
    set,
    ...(isHoisted ? [factory.createTrue()] : []),
  );
  return factory.createExpressionStatement(call);
}

function declaredNames(statement: TS.Statement): string[] {
  if (ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement)) {
    return statement.name ? [statement.name.text] : [];
  }
  if (!ts.isVariableStatement(statement)) return [];
  return statement.declarationList.declarations.flatMap(({ name }) => boundNames(name));
}

/** `import { a as b } from "m"` becomes `const { a: b } = await __cell.import("m")`. */
function loadImport(declaration: TS.ImportDeclaration): TS.Statement[] {
  const loaded = stoppableAwait(callApi("import", declaration.moduleSpecifier), declaration);
  const { name, namedBindings: bindings } = declaration.importClause ?? {};
  const pick = (from: string | undefined, to: TS.Identifier): TS.BindingElement =>
    factory.createBindingElement(undefined, from, to.text);
  const targets: (TS.BindingName | string)[] = [];
  if (name) targets.push(factory.createObjectBindingPattern([pick("default", name)]));
  if (bindings && ts.isNamespaceImport(bindings)) targets.push(bindings.name.text);
  if (bindings && ts.isNamedImports(bindings)) {
    const elements = bindings.elements.map((each) => pick(each.propertyName?.text, each.name));
    targets.push(factory.createObjectBindingPattern(elements));
  }
  if (targets.length === 0) return [factory.createExpressionStatement(loaded)];
  const variables = targets.map((target) =>
    factory.createVariableDeclaration(target, undefined, undefined, loaded),
  );
  const list = factory.createVariableDeclarationList(variables, ts.NodeFlags.Const);
  return [factory.createVariableStatement(undefined, list)];
}
