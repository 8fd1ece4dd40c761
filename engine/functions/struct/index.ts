export { namedStruct, struct } from "./build.js";
export { getField } from "./get-field.js";
