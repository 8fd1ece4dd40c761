import { INT64, UINT64 } from "../../types/data-type.js";
import { defineAggregate } from "../define.js";
import { ANY, takes } from "../signature.js";
import { countSlider, distinctSlider } from "./sliders.js";
import { Counts } from "./state/counts.js";
import { HyperLogLogs } from "./state/hyperloglog.js";

export const count = defineAggregate({
  name: "count",
  signature: takes({ rest: ANY }, INT64),
  accumulator: () => new Counts(INT64),
  slider: (_, frameCount) => countSlider(INT64, frameCount),
});

export const approxDistinct = defineAggregate({
  name: "approx_distinct",
  idempotent: true,
  signature: takes([ANY], UINT64),
  accumulator: () => new HyperLogLogs(),
  // A window holds its rows anyway, and counting them exactly is cheaper than a sketch a frame.
  slider: (args, frameCount) => distinctSlider(countSlider(UINT64, frameCount), args),
});
