import { eachRow } from "../../columns/loops.js";
import { PlanError } from "../../errors.js";
import { commonType } from "../../types/coercion.js";
import { type DataType, INT64, type IntType, UINT64 } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import type { ScalarFunction } from "../definition.js";
import { type Loop, wholeKernel, type WholeOperation } from "./whole-kernel.js";

function bitwise(
  symbol: string,
  operationFor: (type: IntType) => Omit<WholeOperation, "symbol">,
): ScalarFunction {
  return {
    kind: "scalar",
    name: symbol,
    strict: true,
    display: (args) => args.join(` ${symbol} `),
    signature([a, b]) {
      const type = operandType(symbol, a.type, b.type);
      return { args: [type, type], returns: type };
    },
    kernel: ({ returns }) => wholeKernel({ symbol, ...operationFor(returns as IntType) }, returns),
  };
}

function operandType(symbol: string, a: DataType, b: DataType): DataType {
  if (![a, b].every(({ kind }) => kind === "int" || kind === "null")) {
    throw new PlanError(
      `${symbol} works on integers, but got ${typeName(a)} and ${typeName(b)}. Cast them first.`,
    );
  }
  const common = commonType(a, b);
  return common?.kind === "int" ? common : common?.kind === "decimal" ? UINT64 : INT64;
}

const WORD = 2 ** 32;

// JavaScript's bit operators see only the low 32 bits of a double, so the high ones go separately.

function high(value: number): number {
  return Math.floor(value * 2 ** -32);
}

const andLoop: Loop = eachRow((i, a, b, out) => {
  out[i] = (high(a[i]) & high(b[i])) * WORD + ((a[i] & b[i]) >>> 0);
});

const orLoop: Loop = eachRow((i, a, b, out) => {
  out[i] = (high(a[i]) | high(b[i])) * WORD + ((a[i] | b[i]) >>> 0);
});

const xorLoop: Loop = eachRow((i, a, b, out) => {
  out[i] = (high(a[i]) ^ high(b[i])) * WORD + ((a[i] ^ b[i]) >>> 0);
});

export const bitwiseAnd = bitwise("&", () => ({ loop: andLoop, big: (a, b) => a & b }));
export const bitwiseOr = bitwise("|", () => ({ loop: orLoop, big: (a, b) => a | b }));
export const bitwiseXor = bitwise("BIT_XOR", () => ({ loop: xorLoop, big: (a, b) => a ^ b }));

const POWERS_OF_TWO = Float64Array.from({ length: 64 }, (_, exponent) => 2 ** exponent);

// A shift counts modulo the type's width, and the bits that it pushes out are lost.

export const shiftLeft = bitwise("<<", ({ bits, signed }) => ({
  loop(length, a, b, out) {
    for (let i = 0; i < length; i++) out[i] = a[i] * POWERS_OF_TWO[b[i] & (bits - 1)];
  },
  big: (a, b) => (signed ? BigInt.asIntN : BigInt.asUintN)(bits, a << (b & BigInt(bits - 1))),
}));

export const shiftRight = bitwise(">>", ({ bits }) => ({
  loop(length, a, b, out) {
    for (let i = 0; i < length; i++) {
      out[i] = Math.floor(a[i] / POWERS_OF_TWO[b[i] & (bits - 1)]);
    }
  },
  big: (a, b) => a >> (b & BigInt(bits - 1)),
}));
