import { PlanError, quote } from "../errors.js";
import type { ExprNode } from "../expr/node.js";
import { matchColumns, type PlanColumn } from "../expr/scope.js";
import { childrenOf } from "../expr/traverse.js";
import type { Session } from "../session/session.js";

// A string is a column's name in `f.sum("a")`, but text in `f.trim("a")`. So a string that was given
// without `lit` is remembered, to tell the user when it looks meant for a column.

/**
 * "subject": what a function works on. "argument": one of its other values.
 * "operand": the right side of an operator, or the result of a case, where text is usual.
 */
export type Role = "subject" | "argument" | "operand";

const roles = new WeakMap<ExprNode, Role>();
const warned = new WeakSet<ExprNode>();

/** Remembers `node` as the literal of a bare string, and gives it back. */
export function markBare(node: ExprNode, role: Role): ExprNode {
  roles.set(node, role);
  return node;
}

/** Binds `root`. Warns of each bare string that names a column, and adds that advice to an error. */
export function bindWithAdvice(
  session: Session,
  root: ExprNode,
  columns: readonly PlanColumn[],
): ExprNode {
  let bound: ExprNode;
  try {
    bound = session.bind(root, columns);
  } catch (error) {
    if (error instanceof PlanError && error.message.includes("Utf8")) {
      const found = bareStrings(root);
      const suspect =
        found.find((bare) => namesColumn(bare, columns)) ??
        found.find(({ role }) => role === "subject");
      if (suspect) extend(error, advice(suspect.text));
    }
    throw error;
  }
  for (const bare of bareStrings(bound)) {
    if (bare.role === "operand" && !bare.isCoerced) continue;
    if (warned.has(bare.node) || !namesColumn(bare, columns)) continue;
    warned.add(bare.node);
    console.warn("%s", advice(bare.text));
  }
  return bound;
}

interface BareString {
  readonly node: ExprNode;
  readonly text: string;
  readonly role: Role;
  /** It stands beside a value of another type, so one of them had to be cast. */
  readonly isCoerced: boolean;
}

function bareStrings(root: ExprNode): BareString[] {
  const found: BareString[] = [];
  const pending = [{ node: root, isCoerced: false }];
  const seen = new Set<ExprNode>();
  for (const { node, isCoerced } of pending) {
    if (seen.has(node)) continue;
    seen.add(node);
    const role = roles.get(node);
    if (role && node.kind === "literal")
      found.push({ node, text: String(node.value), role, isCoerced });
    const children = childrenOf(node);
    const casts = node.kind === "cast" || children.some(isCastOfNonText);
    for (const child of children) pending.push({ node: child, isCoerced: casts });
  }
  return found;
}

function isCastOfNonText(node: ExprNode): boolean {
  return node.kind === "cast" && node.type.kind === "utf8" && node.expr.kind !== "literal";
}

function namesColumn({ text, role }: BareString, columns: readonly PlanColumn[]): boolean {
  if (role === "subject") return matchColumns(columns, text).length > 0;
  return columns.some(({ name }) => name === text);
}

function advice(text: string): string {
  const shown = quote(text);
  return `The string ${shown} is read as text here, not as a column. Write col(${shown}) for the column, or lit(${shown}) for the text.`;
}

function extend(error: Error, sentence: string): void {
  const { message } = error;
  error.message = `${message} ${sentence}`;
  error.stack = error.stack?.replace(message, () => error.message);
}

/** A string for a new column is SQL. Plain words that fail as that were meant as text, or as a name. */
export function parseWithAdvice<Parsed>(
  frame: { parseSqlExpr(text: string): Parsed },
  text: string,
): Parsed {
  try {
    return frame.parseSqlExpr(text);
  } catch (error) {
    if (error instanceof Error && /^[\p{L}\d_ ]*$/u.test(text)) {
      const way = ` The string is read as SQL here. Write lit(${quote(text)}) for the text, or col(${quote(text)}) for a column.`;
      error.message = error.message.replace(/$/m, way);
    }
    throw error;
  }
}
