import type { CallSite, Spellings } from "../call-site.js";
import { castTemplate } from "../cast.js";
import { sameType } from "../../types/type-name.js";
import type { Template } from "../term.js";
import { DATETIME } from "./datetime.js";
import { MATH } from "./math.js";
import { NESTED } from "./nested.js";
import { PATTERNS } from "./patterns.js";
import { TEXT } from "./text.js";

function cast(safe: boolean): (site: CallSite) => Template | null {
  return (site) =>
    sameType(site.types[0], site.returns) ? "$0" : castTemplate(site, site.types[0], safe);
}

const CASTS: Spellings = {
  arrow_cast: cast(false),
  cast_to_type: cast(false),
  arrow_try_cast: cast(true),
  try_cast_to_type: cast(true),
};

/** The scalar functions by their names. One that is missing is written only for DataFusion. */
export const SCALARS = new Map(
  Object.entries({ ...MATH, ...TEXT, ...PATTERNS, ...DATETIME, ...NESTED, ...CASTS }),
);
