// Which declaration a name means, when a cell declares it again.
import { descendants } from "./syntax.js";
import { type CellProgram, localsOf, resolveAsEarlier, ts, type TS } from "./tslab.js";

/** Finds uses such as the second `df` of `const df = df.limit(3)`, which mean the earlier cell's. */
export function resolveEarlyUses(program: CellProgram): Set<TS.Node> {
  const { checker, cell, earlier } = program;
  const [own, before] = [localsOf(cell), localsOf(earlier)];
  const isEarly = (name: TS.Identifier): boolean => {
    const symbol = own.get(name.text);
    if (!symbol?.valueDeclaration || !before.has(name.text)) return false;
    const declaration = ts.findAncestor(symbol.valueDeclaration, ts.isVariableDeclaration);
    if (!declaration || name.end > declaration.end || isDeferred(name)) return false;
    // `const { a, b = a } = …` means its own `a`.
    const isInPattern = name.pos >= declaration.name.pos && name.end <= declaration.name.end;
    return !isInPattern && referredVariable(checker, name) === symbol;
  };
  const early = descendants(cell).filter(ts.isIdentifier).filter(isEarly);
  for (const name of early) resolveAsEarlier(program, name);
  return new Set(early);
}

/** Whether the code may run after the statement that holds it. */
export function isDeferred(node: TS.Node): boolean {
  return !!ts.findAncestor(
    node,
    (each) => ts.isFunctionLike(each) || ts.isPropertyDeclaration(each),
  );
}

/** Undefined where the identifier declares something, or is a property's name or a label. */
export function referredVariable(
  checker: TS.TypeChecker,
  name: TS.Identifier,
): TS.Symbol | undefined {
  const { parent } = name;
  if (!parent) return undefined;
  if (ts.isShorthandPropertyAssignment(parent) && parent.name === name) {
    return checker.getShorthandAssignmentValueSymbol(parent);
  }
  const roles = parent as Partial<Record<"name" | "propertyName" | "label", TS.Node>>;
  if ([roles.name, roles.propertyName, roles.label].includes(name)) return undefined;
  return checker.getSymbolAtLocation(name);
}
