import { parse } from "./syntax.js";
import { ts, type TS } from "./tslab.js";

/** The offsets at which help is sought for a cursor: there, then at each call around it. */
export function helpTargets(code: string, cursor: number): number[] {
  const callees: number[] = [];
  const visit = (node: TS.Node): void => {
    const isCall = ts.isCallExpression(node) || ts.isNewExpression(node);
    if (isCall && node.arguments && node.arguments.pos <= cursor) {
      const open = code[node.end - 1] !== ")" || node.arguments.end === node.end;
      const end = open ? code.length : node.end;
      if (cursor <= end) callees.unshift(node.expression.end - 1);
    }
    node.forEachChild(visit);
  };
  visit(parse(code));
  return [cursor, ...callees];
}

/** A signature, then its doc comment. */
export function printHelp({ displayParts, documentation, tags = [] }: TS.QuickInfo): string {
  const print = (parts?: TS.SymbolDisplayPart[]): string =>
    ts.displayPartsToString(parts).replace(/\{@link\w* ([^}]*)\}/g, "$1");
  const signature = print(displayParts)
    .replace(/^\(alias\) /, "")
    .replace(/\nimport \S+$/, "");
  const printedTags = tags.map(({ name, text }) => `@${name} ${print(text)}`.trim());
  return [signature, print(documentation), printedTags.join("\n")].filter(Boolean).join("\n\n");
}
