import { typeName } from "../types/type-name.js";
import type { Value } from "../types/value.js";
import type { ExprNode } from "./node.js";
import { childrenOf } from "./traverse.js";

/** Numbers bound expressions so that two get the same number when they compute the same thing. */
export class ExprIdentity {
  private readonly byObject = new Map<object, number>();
  private readonly byShape = new Map<string, number>();

  of(node: ExprNode): number {
    if (node.kind === "alias") return this.of(node.expr);
    let id = this.byObject.get(node);
    if (id === undefined) {
      let shape = JSON.stringify([node.kind, this.details(node)]);
      for (const child of childrenOf(node)) shape += `,${this.of(child)}`;
      id = this.byShape.get(shape) ?? this.byShape.size;
      this.byShape.set(shape, id);
      this.byObject.set(node, id);
    }
    return id;
  }

  /** All that tells a node from another of its kind with the same children. */
  private details(node: Exclude<ExprNode, { kind: "alias" }>): unknown {
    switch (node.kind) {
      case "column":
      case "variable":
        return node.name;
      case "ref":
        return node.id;
      case "literal":
        return [typeName(node.type), valueKey(node.value)];
      case "cast":
        return [typeName(node.type), node.safe];
      case "call":
        // Two user functions may share a name, and two calls of random() are two values.
        return this.objectId(node.fn.volatile ? { node } : node.fn);
      case "case":
        return [node.operand === null, node.otherwise === null];
      case "lambda":
        return node.ids;
      case "aggregate":
      case "window": {
        const orders = node.orderBy.map((key) => [key.descending, key.nullsFirst]);
        const shared = [node.args.length, node.distinct, !node.filter, node.nullTreatment, orders];
        const frame = node.kind === "window" ? node.frame : null;
        const bounds = [frame?.start, frame?.end].map((bound) =>
          bound && "offset" in bound ? [bound.kind, this.of(bound.offset)] : bound?.kind,
        );
        return [this.objectId(node.fn), shared, frame?.units, bounds];
      }
    }
  }

  private objectId(object: object): number {
    if (!this.byObject.has(object)) this.byObject.set(object, this.byObject.size);
    return this.byObject.get(object) as number;
  }
}

function valueKey(value: Value): unknown {
  if (Array.isArray(value)) return value.map(valueKey);
  return value === null ? null : Object.is(value, -0) ? "-0" : String(value);
}
