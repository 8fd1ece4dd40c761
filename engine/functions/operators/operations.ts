import { eachRow } from "../../columns/loops.js";
import type { Loop, WholeOperation } from "./whole-kernel.js";

// The five arithmetic operations. Each has loops of its own, so that none calls a function a row.

export type ArithmeticSymbol = "+" | "-" | "*" | "/" | "%";

export interface Operation extends WholeOperation {
  readonly symbol: ArithmeticSymbol;
  readonly floatLoop: Loop;
}

const addLoop: Loop = eachRow((i, a, b, out) => (out[i] = a[i] + b[i]));

const subtractLoop: Loop = eachRow((i, a, b, out) => (out[i] = a[i] - b[i]));

export const ADDITION: Operation = {
  symbol: "+",
  wide: "+",
  floatLoop: addLoop,
  loop: addLoop,
  big: (a, b) => a + b,
  int64(a, b, out) {
    for (let i = 0; i < out.length; i++) {
      out[i] = BigInt.asIntN(64, a[i] + b[i]);
      if (BigInt.asIntN(64, (a[i] ^ out[i]) & (b[i] ^ out[i])) < 0n) return false;
    }
    return true;
  },
};

export const SUBTRACTION: Operation = {
  symbol: "-",
  wide: "-",
  floatLoop: subtractLoop,
  loop: subtractLoop,
  big: (a, b) => a - b,
  int64(a, b, out) {
    for (let i = 0; i < out.length; i++) {
      out[i] = BigInt.asIntN(64, a[i] - b[i]);
      if (BigInt.asIntN(64, (a[i] ^ b[i]) & (a[i] ^ out[i])) < 0n) return false;
    }
    return true;
  },
};

export const MULTIPLICATION: Operation = {
  symbol: "*",
  wide: "*",
  floatLoop: eachRow((i, a, b, out) => (out[i] = a[i] * b[i])),
  loop: eachRow((i, a, b, out) => (out[i] = a[i] * b[i] + 0)),
  big: (a, b) => a * b,
};

export const DIVISION: Operation = {
  symbol: "/",
  wide: "/",
  floatLoop: eachRow((i, a, b, out) => (out[i] = a[i] / b[i])),
  loop: eachRow((i, a, b, out) => (out[i] = Math.trunc(a[i] / b[i]) + 0)),
  big: (a, b) => (b === 0n ? undefined : a / b),
};

export const REMAINDER: Operation = {
  symbol: "%",
  wide: "%",
  floatLoop: eachRow((i, a, b, out) => (out[i] = a[i] % b[i])),
  // Exact for safe integers, and several times faster than % on doubles.
  loop: eachRow((i, a, b, out) => (out[i] = a[i] - Math.trunc(a[i] / b[i]) * b[i])),
  big: (a, b) => (b === 0n ? undefined : a % b),
};
