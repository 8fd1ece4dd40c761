import { pooledColumn } from "../../columns/column.js";
import { Pool } from "../../columns/pool.js";
import { sequence } from "../../columns/validity.js";
import { runKernel } from "../../text/run.js";
import { BINARY, UTF8 } from "../../types/data-type.js";
import type { Exact } from "../../types/value.js";
import type { ScalarFunction } from "../definition.js";
import { INTEGER, type Parameter, takes } from "../signature.js";
import { textFunction } from "./kernel.js";

// Functions that make a string from something else.

export const chr = textFunction("chr", "chr", [INTEGER], UTF8, {
  problem: (point: Exact) => `chr got ${point}, which is not the code point of a character.`,
});

const ANY_INTEGER: Parameter = {
  expects: INTEGER.expects,
  accept: (type) => (type.kind === "int" ? type : INTEGER.accept(type)),
};

export const toHex = textFunction("to_hex", "toHex", [ANY_INTEGER], UTF8);

/** The most that `getRandomValues` fills at once. */
const RANDOM_BYTES = 2 ** 16;

export const uuid: ScalarFunction = {
  kind: "scalar",
  name: "uuid",
  volatile: true,
  signature: takes([], UTF8),
  kernel: () => (_, length) => {
    const bytes = new Uint8Array(length * 16);
    for (let at = 0; at < bytes.length; at += RANDOM_BYTES) {
      crypto.getRandomValues(bytes.subarray(at, at + RANDOM_BYTES));
    }
    const offsets = sequence(length + 1).map((row) => row * 16);
    const random = pooledColumn(BINARY, sequence(length), Pool.ofBytes(bytes, offsets));
    return runKernel({ kernel: "uuid", returns: UTF8 }, [random], length, null);
  },
};
