import { type DataType, INT32, type ListType, type StructType } from "../../types/data-type.js";
import { asTyped, type CallSite, type Rule, type Spellings, strictly } from "../call-site.js";
import type { Template } from "../term.js";

const isFlat = (type: DataType): boolean => !["list", "struct", "map", "null"].includes(type.kind);

/** For a function that compares or counts items, which engines do alike only for plain ones. */
function ofFlatList(rule: (site: CallSite) => Template | null): Rule {
  return (site) => {
    const list = site.types.find((type) => type.kind === "list");
    return list && isFlat(list.item) ? rule(site) : null;
  };
}

const lengthOf = (site: CallSite): Template => site.dialect.listLength("$0");

function element(site: CallSite): Template | null {
  if (site.types[0].kind !== "list") return null;
  const position = site.int32(1);
  if (Number(site.constant(1)) > 0) return site.dialect.element("$0", position);
  const forward = `CASE WHEN $1 < 0 THEN ${lengthOf(site)} + 1 + ${position} ELSE ${position} END`;
  return `CASE WHEN $1 <> 0 AND abs($1) <= ${lengthOf(site)} THEN ${site.dialect.element("$0", site.cast(forward, INT32))} END`;
}

/** A null list counts as empty. */
function orEmpty(site: CallSite, list: Template): Template {
  return `coalesce(${list}, ${site.literal(site.returns, [])})`;
}

function joined(site: CallSite, lists: readonly Template[]): Template {
  if (site.dialect.name === "postgres") return lists.join(" || ");
  return `${site.dialect.name === "spark" ? "concat" : "list_concat"}(${lists.join(", ")})`;
}

function struct(site: CallSite, values: readonly Template[]): Template {
  const names = (site.returns as StructType).fields.map((field) => field.name);
  return site.embed(
    site.dialect.struct(
      names,
      values.map((value) => site.fill(value).text),
    ),
  );
}

function getField(site: CallSite): Template | null {
  let [value, type] = ["$0", site.types[0]];
  for (let k = 1; k < site.args.length; k++) {
    if (type.kind === "map") {
      const lookUp = site.dialect.name === "spark" ? "try_element_at" : "map_extract_value";
      [value, type] = [`${lookUp}(${value}, $${k})`, type.value];
      continue;
    }
    const field =
      type.kind === "struct" && type.fields.find(({ name }) => name === site.constant(k));
    if (!field) return null;
    [value, type] = [`(${value}).${site.embed(site.dialect.identifier(field.name))}`, field.type];
  }
  return value;
}

function sorted(site: CallSite): Template | null {
  const [direction, nulls] = [1, 2].map((k) => (k < site.args.length ? site.constant(k) : ""));
  if (typeof direction !== "string" || typeof nulls !== "string") return null;
  const [descending, nullsLast] = [
    direction.toUpperCase() === "DESC",
    nulls.toUpperCase() === "NULLS LAST",
  ];
  if (site.dialect.name === "duckdb") {
    return `list_sort($0, '${descending ? "DESC" : "ASC"}', 'NULLS ${nullsLast ? "LAST" : "FIRST"}')`;
  }
  const ascending = nullsLast === descending ? "sort_array($0)" : "array_sort($0)";
  return descending ? `reverse(${ascending})` : ascending;
}

function contains(site: CallSite): Template {
  return strictly(site, `coalesce(array_position($0, $1), 0) > 0`);
}

const hasOneDepth = (site: CallSite): boolean =>
  site.types.every(
    (type) => type.kind === "list" && isFlat(type.item) === isFlat((site.returns as ListType).item),
  );

/** For a list whose items every engine writes alike, with nothing to stand for a null. */
function ofTexts(template: Template): Rule {
  return ofFlatList(({ args, types }) =>
    args.length === 2 && ["utf8", "int"].includes((types[0] as ListType).item.kind)
      ? template
      : null,
  );
}

const isNestedList = ({ types: [type] }: CallSite): boolean =>
  type.kind === "list" && type.item.kind === "list";

/** PostgreSQL has neither structs nor maps. */
const ofStructs = (rule: Rule): Spellings[string] => ({ standard: rule, postgres: null });

export const NESTED: Spellings = {
  make_array: (site) => site.cast(site.dialect.list(site.all)),
  array_length: (site) =>
    site.args.length === 1 && site.types[0].kind === "list" ? site.cast(lengthOf(site)) : null,
  cardinality: ofFlatList((site) => site.cast(lengthOf(site))),
  empty: (site) => (site.types[0].kind === "list" ? `${lengthOf(site)} = 0` : null),
  array_element: element,
  array_has: ofFlatList(contains),
  array_append: (site) => joined(site, [orEmpty(site, "$0"), site.cast(site.dialect.list(["$1"]))]),
  array_prepend: (site) =>
    joined(site, [site.cast(site.dialect.list(["$0"])), orEmpty(site, "$1")]),
  array_concat(site) {
    if (!hasOneDepth(site)) return null;
    const any = site.all.map((list) => `${list} IS NOT NULL`).join(" OR ");
    return `CASE WHEN ${any} THEN ${joined(
      site,
      site.all.map((list) => orEmpty(site, list)),
    )} END`;
  },
  array_reverse: { duckdb: (site) => strictly(site, "list_reverse($0)"), spark: "reverse($0)" },
  array_sort: { standard: ofFlatList(sorted), postgres: null },
  array_distinct: { spark: ofFlatList(() => "array_distinct($0)") },
  array_min: { duckdb: ofFlatList(() => "list_min($0)"), spark: ofFlatList(() => "array_min($0)") },
  array_max: { duckdb: ofFlatList(() => "list_max($0)"), spark: ofFlatList(() => "array_max($0)") },
  array_transform: { duckdb: asTyped("list_transform($0, $1)"), spark: "transform($0, $1)" },
  array_filter: { duckdb: "list_filter($0, $1)", spark: "filter($0, $1)" },
  array_any_match: { spark: "exists($0, $1)" },
  array_to_string: {
    postgres: ofTexts("array_to_string($0, $1)"),
    spark: ofTexts("array_join(CAST($0 AS ARRAY<STRING>), $1)"),
  },
  string_to_array(site) {
    const delimiter = site.constant(1);
    if (site.args.length > 2 || typeof delimiter !== "string" || delimiter === "") return null;
    const literally = site.text(delimiter.replace(/[^\p{L}\p{N}]/gu, "\\$&"));
    const parts =
      site.dialect.name === "spark" ? `split($0, ${literally})` : "string_to_array($0, $1)";
    return `CASE WHEN $0 = '' THEN ${site.literal(site.returns, [])} ELSE ${parts} END`;
  },

  array_position: ofFlatList((site) => {
    if (site.args.length > 2 && site.constant(2) !== 1) return null;
    const found = "nullif(array_position($0, $1), 0)";
    // Spark finds no null.
    if (site.dialect.name !== "spark") return site.cast(found);
    const item = site.variable();
    return site.cast(`nullif(array_position(transform($0, ${item} -> ${item} <=> $1), TRUE), 0)`);
  }),
  flatten: {
    duckdb: (site) => (isNestedList(site) ? "flatten($0)" : "$0"),
    spark: (site) => (isNestedList(site) ? "flatten(array_compact($0))" : "$0"),
  },

  struct: ofStructs((site) => struct(site, site.all)),
  named_struct: ofStructs((site) =>
    struct(
      site,
      site.all.filter((_, k) => k % 2 === 1),
    ),
  ),
  get_field: ofStructs(getField),
  map_keys: ofStructs("map_keys($0)"),
  map_values: ofStructs("map_values($0)"),
  map_entries: ofStructs("map_entries($0)"),
};
