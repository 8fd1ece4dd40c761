import { BOOLEAN } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { negating } from "../operators/like.js";
import { takes, TEXT } from "../signature.js";
import { entrywise } from "../string/entrywise.js";
import { nativeKernel, testing } from "./native.js";
import { Patterns } from "./patterns.js";

function matchOperator(name: string, flags: string, negated: boolean): ScalarFunction {
  return {
    kind: "scalar",
    name,
    strict: true,
    display: (args) => args.join(` ${name} `),
    signature: takes([TEXT, TEXT], BOOLEAN),
    kernel(call) {
      const patterns = new Patterns(name);
      const general = entrywise(call, (pattern: string) => {
        const regex = patterns.get(pattern, flags);
        return (entry) => +regex.isMatch(entry.text());
      });
      const { constant } = call.args[1];
      const match =
        typeof constant === "string"
          ? nativeKernel(call, constant, flags, testing, general)
          : general;
      return negated ? negating(match) : match;
    },
  };
}

export const matches = matchOperator("~", "", false);
export const imatches = matchOperator("~*", "i", false);
export const notMatches = matchOperator("!~", "", true);
export const notImatches = matchOperator("!~*", "i", true);

// DataFusion reads these patterns as regular expressions too: `%` and `_` are plain characters.
export const similarTo = matchOperator("SIMILAR TO", "", false);
export const notSimilarTo = matchOperator("NOT SIMILAR TO", "", true);
