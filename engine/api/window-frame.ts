import { checkChoice } from "../arguments.js";
import { describeValue, PlanError } from "../errors.js";
import type { Frame, FrameBound } from "../expr/node.js";
import { literalOf } from "./literal.js";

/** How far a frame reaches: a count, a distance such as `2.5` or `"1 day"`, or null for no limit. */
export type FrameOffset = number | bigint | string | null;

/** The rows around each row that a window function sees. */
export class WindowFrame {
  /** @internal */
  readonly frame: Frame;

  /**
   * `new WindowFrame("rows", 2, 0)` is each row and the two before it. `"range"` measures along
   * the sort key, and `"groups"` counts runs of rows that sort equal. A negative offset reaches
   * to the other side: `("rows", 3, -1)` is the three rows before, without the row itself.
   */
  constructor(units: "rows" | "range" | "groups", preceding: FrameOffset, following: FrameOffset) {
    const lower = typeof units === "string" ? units.toLowerCase() : units;
    this.frame = Object.freeze({
      units: checkChoice("A window frame's units", lower, ["rows", "range", "groups"]),
      start: boundOf(preceding, "preceding", "following"),
      end: boundOf(following, "following", "preceding"),
    });
  }
}

type Side = "preceding" | "following";

function boundOf(offset: FrameOffset, side: Side, opposite: Side): FrameBound {
  if (offset === null) return { kind: "unbounded" };
  if (typeof offset === "string") return { kind: side, offset: literalOf(offset) };
  if (typeof offset !== "number" && typeof offset !== "bigint") {
    throw new PlanError(
      `A window frame's offset must be a number, an interval such as "1 day", or null for no limit, but got ${describeValue(offset)}.`,
    );
  }
  return offset < 0
    ? { kind: opposite, offset: literalOf(-offset) }
    : { kind: side, offset: literalOf(offset) };
}
