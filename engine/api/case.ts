import type { CaseNode } from "../expr/node.js";
import { Expr, exprNode, type Operand, operandNode } from "./expr.js";
import { PlanError } from "../errors.js";

/** A conditional expression in the making; finish it with `otherwise` or `end`. */
export class CaseBuilder {
  private readonly node: CaseNode;

  /** @internal */
  constructor(node: CaseNode) {
    this.node = node;
  }

  /** Adds a branch. The first that matches gives the result, and later ones are not computed. */
  when(condition: Operand, then: Operand): CaseBuilder {
    const { whens, thens } = this.node;
    return new CaseBuilder({
      ...this.node,
      whens: [...whens, operandNode(condition)],
      thens: [...thens, operandNode(then)],
    });
  }

  /** The expression, giving `value` where no branch matches. */
  otherwise(value: Operand): Expr {
    return new CaseBuilder({ ...this.node, otherwise: operandNode(value) }).end();
  }

  /** The expression, giving null where no branch matches. */
  end(): Expr {
    if (this.node.whens.length === 0)
      throw new PlanError("A case expression needs at least one when.");
    return new Expr(this.node);
  }
}

const EMPTY: CaseNode = { kind: "case", operand: null, whens: [], thens: [], otherwise: null };

/** Chooses by conditions: `f.when(col("a").gt(0), "up").otherwise("down")`. */
export function when(condition: Expr, then: Operand): CaseBuilder {
  return new CaseBuilder(EMPTY).when(condition, then);
}

/** Chooses by one expression's value: `f.case(col("n")).when(1, "one").otherwise("many")`. */
export function caseOf(value: Expr): CaseBuilder {
  return new CaseBuilder({ ...EMPTY, operand: exprNode(value) });
}
