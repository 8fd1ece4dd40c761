import { numberColumn } from "../../columns/column.js";
import { FLOAT64 } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { takes } from "../signature.js";

export const random: ScalarFunction = {
  kind: "scalar",
  name: "random",
  aliases: ["rand"],
  volatile: true,
  signature: takes([], FLOAT64),
  kernel: () => (_, length) => {
    const values = new Float64Array(length);
    for (let row = 0; row < length; row++) values[row] = Math.random();
    return numberColumn(FLOAT64, values);
  },
};
