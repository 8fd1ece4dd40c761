import { parse } from "./syntax.js";
import { ts, type TS } from "./tslab.js";

interface Declaration {
  readonly name: string | undefined;
  readonly text: string;
}

/**
 * The declarations after a cell that failed part of the way: `after` as if it had finished, except
 * that the variables it did not reach stay as they were `before`.
 */
export function declarationsReached(
  before: string,
  after: string,
  unreached: ReadonlySet<string>,
): string {
  if (unreached.size === 0) return after;
  const isUnreached = ({ name }: Declaration): boolean => name !== undefined && unreached.has(name);
  return [...split(after).filter((one) => !isUnreached(one)), ...split(before).filter(isUnreached)]
    .map(({ text }) => text + "\n")
    .join("");
}

/** One declaration for each name. */
function split(declarations: string): Declaration[] {
  return parse(declarations).statements.flatMap((statement): Declaration[] => {
    if (ts.isImportDeclaration(statement)) return splitImport(statement);
    if (ts.isVariableStatement(statement)) {
      const { flags, declarations: variables } = statement.declarationList;
      const keyword = flags & ts.NodeFlags.Const ? "const" : "let";
      return variables.map((variable) => ({
        name: variable.name.getText(),
        text: `declare ${keyword} ${variable.getText()};`,
      }));
    }
    const { name } = statement as TS.DeclarationStatement;
    return [{ name: name?.text, text: statement.getFullText() }];
  });
}

function splitImport({ importClause, moduleSpecifier }: TS.ImportDeclaration): Declaration[] {
  const one = (name: TS.Identifier, clause: string): Declaration => ({
    name: name.text,
    text: `import ${clause} from ${moduleSpecifier.getText()};`,
  });
  const { name, namedBindings: bindings } = importClause ?? {};
  const all = name ? [one(name, name.text)] : [];
  if (!bindings) return all;
  if (ts.isNamespaceImport(bindings)) return [...all, one(bindings.name, bindings.getText())];
  return [...all, ...bindings.elements.map((each) => one(each.name, `{ ${each.getText()} }`))];
}
