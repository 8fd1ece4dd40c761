import { type Column, listColumn, type StructColumn } from "../../columns/column.js";
import { sequence } from "../../columns/validity.js";
import {
  type DataType,
  itemType,
  listType,
  mapType,
  type MapType,
  NULL,
} from "../../types/data-type.js";
import { type Definition, onList, passingNull } from "../array/parameters.js";
import { defineScalar } from "../define.js";
import { ANY, matchParameters, type Parameter, takes } from "../signature.js";
import { keyLookup, lookupType } from "./lookup.js";

const MAP: Parameter = {
  expects: "a map",
  accept: (type) => (type.kind === "map" ? type : undefined),
};
const MAP_OR_NULL: Parameter = {
  expects: MAP.expects,
  accept: (type) => (type.kind === "null" ? mapType(NULL, NULL) : MAP.accept(type)),
};

/** Zero-copy: a part of each entry, as a list. */
function view(
  name: string,
  type: (map: MapType) => DataType,
  part: (entries: StructColumn) => Column,
): Definition {
  return {
    name,
    strict: true,
    signature: takes([MAP], ([map]) => listType(type(map as MapType))),
    kernel: onList(({ offsets, items, valid }) => {
      const parts = part(items as StructColumn);
      return listColumn(listType(parts.type), offsets, parts, valid);
    }),
  };
}

export const mapKeys = defineScalar(
  view(
    "map_keys",
    ({ key }) => key,
    ({ fields }) => fields[0],
  ),
);

export const mapValues = defineScalar(
  view(
    "map_values",
    ({ value }) => value,
    ({ fields }) => fields[1],
  ),
);

export const mapEntries = defineScalar(view("map_entries", itemType, (entries) => entries));

export const mapExtract = defineScalar(
  passingNull({
    name: "map_extract",
    aliases: ["element_at"],
    signature(args) {
      const [type, key] = matchParameters(this.name, args, { required: [MAP_OR_NULL, ANY] });
      const map = type as MapType;
      return { args: [map, lookupType(map, key)], returns: listType(map.value) };
    },
    kernel({ args, returns }) {
      const find = keyLookup(args[0].type as MapType, args[1]);
      return ([maps, keys], length) => listColumn(returns, sequence(length + 1), find(maps, keys));
    },
  }),
);
