export { currentDate, currentTime, now } from "./clock.js";
export { fromUnixtime, makeDate, makeTime, toLocalTime } from "./construct.js";
export {
  toDate,
  toTime,
  toTimestamp,
  toTimestampMicros,
  toTimestampMillis,
  toTimestampNanos,
  toTimestampSeconds,
  toUnixtime,
} from "./convert.js";
export { dateBin } from "./date-bin.js";
export { datePart } from "./date-part.js";
export { dateTrunc } from "./date-trunc.js";
export { toChar } from "./to-char.js";
