export { regexpCount, regexpInstr, regexpLike, regexpMatch, regexpReplace } from "./matching.js";
