import { isRegExp } from "node:util/types";
import { resolveType, type TypeLike } from "../convert/arrow-type.js";
import { describeValue, PlanError } from "../errors.js";
import { type Field, isNumeric } from "../types/data-type.js";
import { sameType } from "../types/type-name.js";
import { ColumnSelector } from "./column-selector.js";

/** Every column. */
export function all(): ColumnSelector {
  return new ColumnSelector(() => true);
}

/** The columns of integers, floats and decimals. */
export function numeric(): ColumnSelector {
  return new ColumnSelector(({ type }) => isNumeric(type));
}

/** The columns of integers, of any width. */
export function integer(): ColumnSelector {
  return ofKind("int");
}

/** The columns of floats, of any width. */
export function float(): ColumnSelector {
  return ofKind("float");
}

/** The columns of text. */
export function string(): ColumnSelector {
  return ofKind("utf8");
}

/** The columns of dates, times, timestamps, durations and intervals. */
export function temporal(): ColumnSelector {
  return ofKind("date", "time", "timestamp", "duration", "interval");
}

/** The columns that have exactly one of these types. */
export function byType(...types: TypeLike[]): ColumnSelector {
  const wanted = types.map((type) => resolveType(type));
  return new ColumnSelector(({ type }) => wanted.some((each) => sameType(each, type)));
}

/** The columns whose names the pattern is found in: `matches(/^price_/)`. */
export function matches(pattern: RegExp): ColumnSelector {
  if (isRegExp(pattern)) return new ColumnSelector(({ name }) => name.search(pattern) >= 0);
  throw new PlanError(
    `matches takes a regular expression, such as /^price_/, but got ${describeValue(pattern)}.`,
  );
}

function ofKind(...kinds: Field["type"]["kind"][]): ColumnSelector {
  return new ColumnSelector(({ type }) => kinds.includes(type.kind));
}
