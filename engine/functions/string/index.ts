export { concat, concatWs } from "./concat.js";
export { lpad, overlay, repeat, replace, reverse, rpad, translate } from "./edits.js";
export { chr, toHex, uuid } from "./generate.js";
export { initcap, lower, upper } from "./letter-case.js";
export { ascii, bitLength, characterLength, levenshtein, octetLength } from "./measure.js";
export { contains, endsWith, findInSet, startsWith, strpos } from "./search.js";
export { btrim, left, ltrim, right, rtrim, splitPart, substr, substrIndex } from "./slices.js";
