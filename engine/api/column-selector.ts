import { describeValue, PlanError } from "../errors.js";
import type { Field } from "../types/data-type.js";

/** Chooses columns by type or by name, in the frame's order. `selectors` makes them. */
export class ColumnSelector {
  /** @internal */
  readonly takes: (column: Field) => boolean;

  /** @internal */
  constructor(takes: (column: Field) => boolean) {
    this.takes = takes;
  }

  /** The columns that both choose. */
  and(other: ColumnSelector): ColumnSelector {
    const { takes } = checkSelector("and", other);
    return new ColumnSelector((column) => this.takes(column) && takes(column));
  }

  /** The columns that either chooses. */
  or(other: ColumnSelector): ColumnSelector {
    const { takes } = checkSelector("or", other);
    return new ColumnSelector((column) => this.takes(column) || takes(column));
  }

  /** All the other columns. */
  not(): ColumnSelector {
    return new ColumnSelector((column) => !this.takes(column));
  }
}

/** @internal */
export function checkSelector(owner: string, value: unknown): ColumnSelector {
  if (value instanceof ColumnSelector) return value;
  throw new PlanError(
    `${owner} takes a selector, such as selectors.numeric(), but got ${describeValue(value)}.`,
  );
}
