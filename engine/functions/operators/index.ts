export { add, divide, modulo, multiply, negate, subtract } from "./arithmetic.js";
export { between, notBetween } from "./between.js";
export { bitwiseAnd, bitwiseOr, bitwiseXor, shiftLeft, shiftRight } from "./bitwise.js";
export { coalesce } from "./coalesce.js";
export {
  equal,
  greater,
  greaterOrEqual,
  isDistinctFrom,
  isNotDistinctFrom,
  less,
  lessOrEqual,
  notEqual,
} from "./comparison.js";
export { concatenate } from "./concatenate.js";
export { inList, notInList } from "./in-list.js";
export { ilike, like, notIlike, notLike } from "./like.js";
export {
  and,
  isFalse,
  isNotFalse,
  isNotNull,
  isNotTrue,
  isNull,
  isTrue,
  not,
  or,
} from "./logic.js";
