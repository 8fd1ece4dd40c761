import type { Batch } from "../../columns/column.js";
import { PlanError } from "../../errors.js";
import type { ScanRequest, TableSource } from "../../tables/table-source.js";
import { timestampType } from "../../types/data-type.js";
import { openSeries, seriesParameters } from "../array/series-call.js";
import type { Series, SeriesName, SeriesType } from "../array/series.js";
import { showValue } from "../../cast/format-value.js";
import { castValue } from "../../cast/index.js";
import type { Argument } from "../definition.js";
import type { TableFunction } from "../registry.js";

function seriesTable(name: SeriesName): TableFunction {
  return { kind: "table", name, open: (args) => seriesSource(name, args) };
}

export const range = seriesTable("range");
export const generateSeries = seriesTable("generate_series");

/** One column, `value`. Dates become timestamps, and a null argument gives no rows. */
function seriesSource(name: SeriesName, args: readonly Argument[]): TableSource {
  const types = seriesParameters(name, args).map((type) =>
    type.kind === "date" ? timestampType("ns") : type,
  );
  const values = args.map(({ type, constant }, k) => {
    if (constant !== undefined) return castValue(constant, type, types[k]);
    throw new PlanError(
      `The arguments of the table function ${name} must be constants. For a series in each row, select unnest(${name}(…)).`,
    );
  });
  const type = types[0] as SeriesType;
  const open = values.includes(null) ? undefined : () => openSeries(name, type, values);
  return {
    description: `${name}(${values.map((value, k) => showValue(types[k], value)).join(", ")})`,
    fields: [{ name: "value", type }],
    estimatedRows: open ? open().count : 0,
    scan: (request) => (open ? batches(open(), request) : []),
  };
}

function* batches(series: Series, { batchSize, projection }: ScanRequest): Generator<Batch> {
  while (!series.done) {
    const column = series.read(batchSize);
    yield { length: column.length, columns: projection.map(() => column) };
  }
}
