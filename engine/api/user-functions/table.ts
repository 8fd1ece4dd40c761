import type * as arrow from "apache-arrow";
import { asTable } from "../../../renderers/display.js";
import { checkOptions } from "../../arguments.js";
import { checkValueOptions, jsConverter, VALUE_OPTIONS } from "../../convert/to-js.js";
import { PlanError, quote } from "../../errors.js";
import type { TableFunction } from "../../functions/registry.js";
import { pick } from "../../plan/project.js";
import type { TableSource } from "../../tables/table-source.js";
import { DataFrame } from "../dataframe.js";
import { type ColumnTypes, sourceFromArrow, sourceFromRows } from "../memory-tables.js";
import { functionName, naming, type UserFunctionOptions } from "./boundary.js";

/** The options of `udtf`. */
export interface UdtfOptions extends UserFunctionOptions {
  /** When it gives objects: types for some columns. With no rows, these are the columns. */
  readonly types?: ColumnTypes;
}

/** Pass it to `ctx.registerUdtf`, and call it in SQL's FROM. */
export interface TableUdf {
  /** Its name in SQL. */
  readonly name: string;
  /** @internal */
  readonly definition: TableFunction;
}

/** A table function. It gets a query's constant arguments when the query is built. */
export function udtf(
  open: (...args: never[]) => DataFrame | arrow.Table | Iterable<object>,
  options: UdtfOptions = {},
): TableUdf {
  checkOptions("udtf", options, ["name", "types", ...VALUE_OPTIONS]);
  checkValueOptions(options);
  const name = functionName("udtf", open, options.name);
  const definition = Object.freeze<TableFunction>({
    kind: "table",
    name,
    open(args) {
      if (args.some(({ constant }) => constant === undefined)) {
        throw new PlanError(
          `The arguments of the table function ${quote(name)} must be constants.`,
        );
      }
      return naming(name, () => {
        const values = args.map(({ type, constant }) =>
          jsConverter(type, options)(constant ?? null),
        );
        const table = open(...(values as never[]));
        if (table instanceof DataFrame) return frameSource(name, table);
        return asTable(table) ? sourceFromArrow(table) : sourceFromRows(table, options.types);
      });
    },
  });
  return { name, definition };
}

function frameSource(name: string, df: DataFrame): TableSource {
  const { columns } = df.plan;
  return {
    description: `function ${name}`,
    fields: columns,
    scan({ projection, signal }) {
      const wanted = projection.map((position) => columns[position]);
      return df.query(name, { signal }, pick(df.plan, wanted)).stream(true);
    },
  };
}
