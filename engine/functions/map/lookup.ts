import type { Column, ListColumn, StructColumn } from "../../columns/column.js";
import { takeOrNull } from "../../columns/combine.js";
import { compactList } from "../../columns/take.js";
import { numericType } from "../../types/coercion.js";
import { type DataType, isNumeric, type MapType } from "../../types/data-type.js";
import { firstFlagged, itemMatcher } from "../array/items.js";
import { caster } from "../../cast/index.js";
import type { Argument } from "../definition.js";

/** The type in which a key is sought. Numbers widen, so that 1.5 does not find the key 1. */
export function lookupType({ key }: MapType, sought: DataType): DataType {
  if (isNumeric(key) && isNumeric(sought)) return numericType(key, sought);
  return key.kind === "null" ? sought : key;
}

/** Finds each row's key, cast to its `lookupType`, in that row's map; null if it is not there. */
export function keyLookup(type: MapType, key: Argument): (maps: Column, keys: Column) => Column {
  const widen = caster(type.key, lookupType(type, key.type));
  const match = itemMatcher(key);
  return (loose, sought) => {
    const maps = compactList(loose as ListColumn);
    const [keys, values] = (maps.items as StructColumn).fields;
    return takeOrNull(values, firstFlagged(maps, match({ ...maps, items: widen(keys) }, sought)));
  };
}
