import { checkOptions } from "../../arguments.js";
import { quote } from "../../errors.js";
import type { Stores } from "../../storage/locate.js";
import { openDelta } from "./delta/index.js";
import { TableFolder } from "./folder.js";
import { openIceberg } from "./iceberg/index.js";
import type { TableFormat } from "./options.js";
import { reading } from "./records.js";
import { LakehouseTable } from "./table.js";

export function openTable(
  stores: Stores,
  format: TableFormat,
  target: unknown,
  options: object,
): LakehouseTable {
  const name = format === "delta" ? "Delta Lake" : "Iceberg";
  checkOptions(`The ${name} reader`, options, [format === "delta" ? "version" : "snapshot"]);
  const location = stores.locate(target);
  const label = quote(location.path.replace(/\/+$/, ""));
  const snapshot = reading({ label }, name, () =>
    format === "delta"
      ? openDelta(new TableFolder(stores, location), options)
      : openIceberg(stores, location, options),
  );
  for (const warning of snapshot.warnings) console.warn("%s", warning);
  return new LakehouseTable(`${format} ${label.slice(1, -1)}`, name, snapshot);
}
