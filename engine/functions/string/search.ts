import { BOOLEAN, INT32 } from "../../types/data-type.js";
import { TEXT } from "../signature.js";
import { textFunction } from "./kernel.js";
import { AS_TEXT } from "./parameters.js";

export const startsWith = textFunction("starts_with", "startsWith", [TEXT, TEXT], BOOLEAN);
export const endsWith = textFunction("ends_with", "endsWith", [TEXT, TEXT], BOOLEAN);
export const contains = textFunction("contains", "contains", [TEXT, TEXT], BOOLEAN);
export const findInSet = textFunction("find_in_set", "findInSet", [AS_TEXT, AS_TEXT], INT32);

export const strpos = textFunction("strpos", "strpos", [TEXT, TEXT], INT32, {
  aliases: ["instr", "position"],
});
