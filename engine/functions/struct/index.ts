export * from "./build.js";
export * from "./get-field.js";
