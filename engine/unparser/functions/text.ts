import { INT32 } from "../../types/data-type.js";
import { asTyped, type CallSite, type Rule, type Spellings, strictly } from "../call-site.js";
import type { Template } from "../term.js";

const ofText =
  (rule: (site: CallSite) => Template): Rule =>
  (site) =>
    site.types.every((type) => type.kind === "utf8") ? rule(site) : null;

/** A position or a count, which is as good as endless long before it outgrows 32 bits. */
function clamped(site: CallSite, value: Template, least: number): Template {
  return site.cast(`least(greatest(${value}, ${least}), ${2 ** 30 - 1})`, INT32);
}

/** Positions before the first use up some of the length; engines count them from the end instead. */
function substr(site: CallSite): Template {
  const [position, length] = [site.constant(1), site.constant(2)];
  const isPlain = typeof position === "number" && position >= 1;
  const start = isPlain ? site.int32(1) : clamped(site, "$1", 1);
  if (site.args.length === 2)
    return isPlain ? `substr($0, ${start})` : strictly(site, `substr($0, ${start})`);
  if (isPlain && typeof length === "number" && length >= 0)
    return `substr($0, ${start}, ${site.int32(2)})`;
  const count = clamped(site, "$2 + least($1 - 1, 0)", 0);
  return strictly(
    site,
    site.guard("$2 >= 0", `substr($0, ${start}, ${count})`, "A negative length for substr", "$2"),
  );
}

/** A negative count leaves that many characters out. */
function side(name: "left" | "right"): Spellings[string] {
  return {
    standard: (site) => `${name}($0, ${site.int32(1)})`,
    spark(site) {
      const count = site.int32(1);
      if (Number(site.constant(1)) >= 0) return `${name}($0, ${count})`;
      return strictly(
        site,
        `${name}($0, CASE WHEN $1 < 0 THEN length($0) + ${count} ELSE ${count} END)`,
      );
    },
  };
}

function trimming(where: string): Rule {
  return (site) =>
    site.args.length === 1 ? `trim(${where} ' ' FROM $0)` : `trim(${where} $1 FROM $0)`;
}

function padding(name: string): Rule {
  return (site) => {
    const fill = site.args.length > 2 ? "$2" : "' '";
    const width = site.cast("greatest($1, 0)", INT32);
    return strictly(
      site,
      `CASE WHEN ${fill} = '' THEN left($0, ${width}) ELSE ${name}($0, ${width}, ${fill}) END`,
    );
  };
}

/** DuckDB maps each character to one other, so it is stopped at those that become several. */
function simpleCase(name: string, special: string, prepared = "$0"): Rule {
  return (site) =>
    site.unless(
      site.dialect.matches("$0", site.text(special)),
      `${name}(${prepared})`,
      `${name} of this text`,
    );
}

const EXPANDS_IN_UPPER_CASE = "[ŉǰΐΰևẖ-ẚὐὒὔὖᾀ-ᾯᾲ-ᾴᾶᾷᾼῂ-ῄῆῇῌ\u1fd2\u1fd3ῖῗ\u1fe2-ῤῦῧῲ-ῴῶῷῼﬀ-ﬆﬓ-ﬗ]";
const inRootLocale = (name: string): Template =>
  `${name}($0 COLLATE "und-x-icu") COLLATE "default"`;

function sha(bits: number): Spellings[string] {
  return {
    duckdb: bits === 256 ? "unhex(sha256($0))" : null,
    postgres: (site) =>
      `sha${bits}(${site.types[0].kind === "utf8" ? "convert_to($0, 'UTF8')" : "$0"})`,
    spark: `unhex(sha2($0, ${bits}))`,
  };
}

export const TEXT: Spellings = {
  character_length: ofText(asTyped("length($0)")),
  octet_length: {
    standard: ofText(asTyped("octet_length($0)")),
    duckdb: ofText(asTyped("strlen($0)")),
  },
  bit_length: ofText(asTyped("bit_length($0)")),
  ascii: asTyped("ascii($0)"),
  levenshtein: { spark: asTyped("levenshtein($0, $1)") },
  starts_with: { standard: "starts_with($0, $1)", spark: "startswith($0, $1)" },
  ends_with: {
    duckdb: "ends_with($0, $1)",
    postgres: "right($0, length($1)) = $1",
    spark: "endswith($0, $1)",
  },
  contains: { standard: "contains($0, $1)", postgres: "strpos($0, $1) > 0" },
  strpos: { standard: asTyped("strpos($0, $1)"), spark: asTyped("instr($0, $1)") },
  substr,
  left: side("left"),
  right: side("right"),
  btrim: trimming("BOTH"),
  ltrim: trimming("LEADING"),
  rtrim: trimming("TRAILING"),
  split_part(site) {
    const whole = "CASE WHEN abs($2) = 1 THEN $0 ELSE '' END";
    const part = `CASE WHEN $1 = '' THEN ${whole} ELSE split_part($0, $1, ${site.int32(2)}) END`;
    if (site.constant(1) && Number(site.constant(2)) > 0)
      return `split_part($0, $1, ${site.int32(2)})`;
    // Delimiters that overlap are found in other places when the search starts from the end.
    const overlaps =
      "$2 < 0 AND replace($0, $1, ',') <> reverse(replace(reverse($0), reverse($1), ','))";
    const checked = site.unless(overlaps, part, "split_part of this text");
    return strictly(site, site.guard("$2 <> 0", checked, "split_part has no such part", "$2"));
  },
  upper: {
    duckdb: simpleCase("upper", EXPANDS_IN_UPPER_CASE, "replace($0, 'ß', 'ss')"),
    postgres: inRootLocale("upper"),
    spark: "upper($0)",
  },
  lower: {
    duckdb: simpleCase("lower", "[İΣ]"),
    postgres: inRootLocale("lower"),
    spark: "lower($0)",
  },
  lpad: padding("lpad"),
  rpad: padding("rpad"),
  repeat: (site) => `repeat($0, ${site.int32(1)})`,
  replace: "replace($0, $1, $2)",
  reverse: {
    standard: "reverse($0)",
    duckdb: "array_to_string(list_reverse(regexp_extract_all($0, '(?s).')), '')",
  },
  translate: "translate($0, $1, $2)",
  concat: (site) => (site.returns.kind === "utf8" ? `concat_ws('', ${site.all.join(", ")})` : null),
  concat_ws: (site) => (site.returns.kind === "utf8" ? `concat_ws(${site.all.join(", ")})` : null),
  chr: { standard: (site) => `chr(${site.int32(0)})`, spark: null },
  to_hex: {
    standard: "lower(to_hex(CAST($0 AS BIGINT)))",
    spark: "lower(hex(CAST($0 AS BIGINT)))",
  },
  uuid: { standard: "CAST(gen_random_uuid() AS TEXT)", spark: "uuid()" },
  substr_index: { spark: (site) => `substring_index($0, $1, ${site.int32(2)})` },
  encode(site) {
    if (site.constant(1) !== "hex") return null;
    if (site.dialect.name !== "postgres") return "lower(hex($0))";
    return `encode(${site.types[0].kind === "utf8" ? "convert_to($0, 'UTF8')" : "$0"}, 'hex')`;
  },
  md5: "md5($0)",
  ...Object.fromEntries([224, 256, 384, 512].map((bits) => [`sha${bits}`, sha(bits)])),
};
