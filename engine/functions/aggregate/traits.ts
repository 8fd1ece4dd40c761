import type { Column } from "../../columns/column.js";
import type { AggregateCall, AggregateFunction } from "../definition.js";

/** What a built-in aggregate may say of itself beyond what every aggregate says. */
export interface AggregateTraits {
  /** Only this many arguments reach `update`. The others are constants, read from the call. */
  readonly rowArgs?: number;
  /** A repeated value never changes the result, so `distinct` needs no work. */
  readonly idempotent?: boolean;
  /** It sorts its own first argument: `orderBy` is that argument's WITHIN GROUP direction. */
  readonly orderedSet?: boolean;
  /** Follows a window's frames over these rows, where merging states would be slow or impossible. */
  readonly slider?: (args: readonly Column[], frameCount: number, call: AggregateCall) => Slider;
}

/** The state of one frame, which rows enter and leave in any order. */
export interface Slider {
  add(row: number): void;
  remove(row: number): void;
  /** Notes the result of the next frame, which is the rows from `start` up to `end`. */
  emit(frame: number, start: number, end: number): void;
  /** One value a frame. */
  finish(): Column;
}

export type BuiltinAggregate = AggregateFunction & AggregateTraits;
