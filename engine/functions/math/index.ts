export { factorial, gcd, lcm } from "./integers.js";
export { cbrt, exp, ln, log, log10, log2, power, sqrt } from "./powers.js";
export { random } from "./random.js";
export { ceil, floor, round, trunc } from "./rounding.js";
export { abs, signum } from "./sign.js";
export { isnan, iszero, nanvl } from "./special-values.js";
export {
  acos,
  acosh,
  asin,
  asinh,
  atan,
  atan2,
  atanh,
  cos,
  cosh,
  cot,
  degrees,
  pi,
  radians,
  sin,
  sinh,
  tan,
  tanh,
} from "./trigonometry.js";
