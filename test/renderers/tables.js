// Small Arrow tables for the tests of the renderers.
import * as arrow from "apache-arrow";

/** A table from arrays or vectors by name. An array of strings is Utf8. */
export function tableOf(columns) {
  const vectorOf = (values) => {
    if (!Array.isArray(values)) return values;
    const isText = values.some((value) => typeof value === "string");
    return arrow.vectorFromArray(values, isText ? new arrow.Utf8() : undefined);
  };
  const entries = Object.entries(columns).map(([name, values]) => [name, vectorOf(values)]);
  return new arrow.Table(Object.fromEntries(entries));
}

export function previewOf(columns, hasMore = false) {
  return { table: tableOf(columns), hasMore };
}

export function listOf(type, lists) {
  return arrow.vectorFromArray(lists, new arrow.List(new arrow.Field("item", type, true)));
}

/** A column over the very words given, since Arrow's builders round some types. */
export function rawVector(type, data, length = data.length) {
  return arrow.makeVector(arrow.makeData({ type, data, length }));
}

export function numbered(count) {
  return tableOf({ n: arrow.makeVector(Int32Array.from({ length: count }, (_, row) => row)) });
}

/** The markup inside each `<td>`. */
export function htmlCells(html) {
  return [...html.matchAll(/<td[^>]*>(.*?)<\/td>/gs)].map((match) => match[1]);
}
