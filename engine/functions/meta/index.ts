export { arrowCast, arrowTryCast, arrowTypeof, castToType, tryCastToType } from "./types.js";
export { version } from "./version.js";
