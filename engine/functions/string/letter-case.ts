import { UTF8 } from "../../types/data-type.js";
import { TEXT } from "../signature.js";
import { textFunction } from "./kernel.js";

export const upper = textFunction("upper", "upper", [TEXT], UTF8);
export const lower = textFunction("lower", "lower", [TEXT], UTF8);
export const initcap = textFunction("initcap", "initcap", [TEXT], UTF8);
