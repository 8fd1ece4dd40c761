import { ExecutionError } from "../../errors.js";
import { UTF8 } from "../../types/data-type.js";
import type { Exact } from "../../types/value.js";
import type { ScalarFunction } from "../definition.js";
import { rowwise } from "../../columns/rowwise.js";
import { INTEGER, type Parameter, takes } from "../signature.js";

// Functions that make a string from something else.

export const chr: ScalarFunction = {
  kind: "scalar",
  name: "chr",
  strict: true,
  signature: takes([INTEGER], UTF8),
  kernel: (call) =>
    rowwise(call, (point: Exact) => {
      const isSurrogate = point >= 0xd800 && point <= 0xdfff;
      if (point >= 0 && point <= 0x10ffff && !isSurrogate) {
        return String.fromCodePoint(Number(point));
      }
      throw new ExecutionError(`chr got ${point}, which is not the code point of a character.`);
    }),
};

const ANY_INTEGER: Parameter = {
  expects: INTEGER.expects,
  accept: (type) => (type.kind === "int" ? type : INTEGER.accept(type)),
};

export const toHex: ScalarFunction = {
  kind: "scalar",
  name: "to_hex",
  strict: true,
  signature: takes([ANY_INTEGER], UTF8),
  kernel: (call) =>
    rowwise(call, (value: Exact) =>
      (value < 0 ? BigInt.asUintN(64, BigInt(value)) : value).toString(16),
    ),
};

export const uuid: ScalarFunction = {
  kind: "scalar",
  name: "uuid",
  volatile: true,
  signature: takes([], UTF8),
  kernel: (call) => rowwise(call, () => crypto.randomUUID(), { volatile: true }),
};
