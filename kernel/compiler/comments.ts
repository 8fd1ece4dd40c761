// Most of the text of the standard library's and Node's declarations is documentation, which only
// help reads. So the compiler skips it, and it is put in when help is first asked for.
import { skipsComments, ts, type TS } from "./tslab.js";

type Documented = TS.Node & { jsDoc?: TS.JSDoc[] };

const restored = new WeakSet<TS.SourceFile>();

/** Gives the files the documentation that their first parse left out. */
export function restoreComments(program: TS.Program): void {
  for (const file of program.getSourceFiles()) {
    if (!skipsComments(file.fileName) || restored.has(file)) continue;
    restored.add(file);
    copyComments(ts.createSourceFile(file.fileName, file.text, file.languageVersion, true), file);
  }
}

function copyComments(from: Documented, to: Documented): void {
  to.jsDoc = from.jsDoc?.map((comment) => Object.assign(comment, { parent: to }));
  const [sources, targets] = [from, to].map((node) => {
    const children: TS.Node[] = [];
    ts.forEachChild(node, (child) => void children.push(child));
    return children;
  });
  sources.forEach((child, at) => copyComments(child, targets[at]));
}
