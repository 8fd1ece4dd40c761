import type { ExprNode, SortKey } from "./node.js";

export type Rewrite = (node: ExprNode) => ExprNode;

/** The node with `map` applied to each direct child; the same object if none changes. */
export function mapChildren(node: ExprNode, map: Rewrite): ExprNode {
  switch (node.kind) {
    case "column":
    case "variable":
    case "ref":
    case "literal":
      return node;
    case "alias":
    case "cast":
      return updated(node, { expr: map(node.expr) });
    case "call":
      return updated(node, { args: mapList(node.args, map) });
    case "lambda":
      return updated(node, { body: map(node.body) });
    case "case":
      return updated(node, {
        operand: node.operand && map(node.operand),
        whens: mapList(node.whens, map),
        thens: mapList(node.thens, map),
        otherwise: node.otherwise && map(node.otherwise),
      });
    case "aggregate":
    case "window":
      return updated(node, {
        args: mapList(node.args, map),
        filter: node.filter && map(node.filter),
        orderBy: mapSortKeys(node.orderBy, map),
        ...(node.kind === "window" && { partitionBy: mapList(node.partitionBy, map) }),
      });
  }
}

/** A frozen copy with the changes; the same object if they change nothing. */
export function updated<T extends object>(node: T, changes: Partial<T>): T {
  for (const key in changes) {
    if (changes[key] !== node[key]) return Object.freeze({ ...node, ...changes });
  }
  return node;
}

/** The same array if no item changes. */
export function mapList<T>(items: readonly T[], map: (item: T) => T): readonly T[] {
  let mapped: T[] | undefined;
  for (let i = 0; i < items.length; i++) {
    const item = map(items[i]);
    if (item !== items[i]) (mapped ??= [...items])[i] = item;
  }
  return mapped ? Object.freeze(mapped) : items;
}

export function mapSortKeys(keys: readonly SortKey[], map: Rewrite): readonly SortKey[] {
  return mapList(keys, (key) => updated(key, { expr: map(key.expr) }));
}

export function childrenOf(node: ExprNode): ExprNode[] {
  const children: ExprNode[] = [];
  mapChildren(node, (child) => (children.push(child), child));
  return children;
}

export function countNodes(root: ExprNode): number {
  return childrenOf(root).reduce((total, child) => total + countNodes(child), 1);
}

/** The first node that passes the test, parents first and left to right. */
export function findNode(root: ExprNode, test: (node: ExprNode) => boolean): ExprNode | undefined {
  let found: ExprNode | undefined;
  const visit: Rewrite = (node) => {
    if (!found && test(node)) found = node;
    return found ? node : mapChildren(node, visit);
  };
  visit(root);
  return found;
}

/** Replaces the outermost nodes for which `replace` gives one, and does not look inside those. */
export function replaceNodes(
  root: ExprNode,
  replace: (node: ExprNode) => ExprNode | undefined,
): ExprNode {
  const visit: Rewrite = (node) => replace(node) ?? mapChildren(node, visit);
  return visit(root);
}

/** Puts expressions in place of columns, by id. */
export function substitute(root: ExprNode, values: ReadonlyMap<number, ExprNode>): ExprNode {
  return replaceNodes(root, (node) => (node.kind === "ref" ? values.get(node.id) : undefined));
}

/** The ids of the plan columns that the expressions read. */
export function referencedIds(roots: readonly ExprNode[]): Set<number> {
  const ids = new Set<number>();
  const visit: Rewrite = (node) => {
    if (node.kind === "ref" && node.id >= 0) ids.add(node.id);
    return mapChildren(node, visit);
  };
  for (const root of roots) visit(root);
  return ids;
}

export function isVolatile(root: ExprNode): boolean {
  return findNode(root, (node) => node.kind === "call" && node.fn.volatile === true) !== undefined;
}
