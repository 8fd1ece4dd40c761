import { callApi } from "./expressions.js";
import { ts, type TS } from "./tslab.js";

const { factory, NodeFlags } = ts;

/**
 * Turns a top-level `using a = b` into `const a = __cell.use(b)`. The compiler's own rewriting would
 * put the rest of the cell in a `try`, where neither its variables nor its value could be found.
 */
export function disposeAtCellEnd(): TS.Transformer<TS.SourceFile> {
  return (file) => factory.updateSourceFile(file, file.statements.map(rewrite));
}

function rewrite(statement: TS.Statement): TS.Statement {
  if (!ts.isVariableStatement(statement)) return statement;
  const { flags, declarations } = statement.declarationList;
  if (!(flags & NodeFlags.Using)) return statement;
  const isAsync = (flags & NodeFlags.AwaitUsing) === NodeFlags.AwaitUsing;
  const held = declarations.map((each) => {
    const mode = isAsync ? factory.createTrue() : factory.createFalse();
    const value = callApi("use", each.initializer ?? factory.createNull(), mode);
    return factory.updateVariableDeclaration(each, each.name, undefined, each.type, value);
  });
  const list = factory.createVariableDeclarationList(held, NodeFlags.Const);
  return factory.updateVariableStatement(statement, statement.modifiers, list);
}
