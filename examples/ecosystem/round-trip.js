// A frame goes to Polars, DuckDB and Arquero, gains a column in each, and comes back.
// Arrow's IPC bytes carry it, since each library has its own implementation of Arrow.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import * as aq from "arquero";
import { SessionContext } from "fusebook";
import pl from "nodejs-polars";

const require = createRequire(import.meta.url);
const ctx = new SessionContext();
const orders = ctx.sql(`
  select * from (values
    (9007199254740993, 'Zoë', 2.5, true, date '2024-02-29', timestamp '2024-02-29 13:05:09', [1, 2]),
    (2, null, 0.25, false, null, null, [])
  ) as orders (id, customer, price, paid, day, placed, items)`);
const bytes = await orders.toArrowIpc();

function throughPolars() {
  const frame = pl.readIPCStream(Buffer.from(bytes));
  return ctx.readArrow(frame.withColumns(pl.col("price").mul(2).alias("twice")).writeIPC());
}

async function throughDuckDb() {
  const duckdb = require("@duckdb/duckdb-wasm/blocking");
  const bundle = (name) => ({
    mainModule: require.resolve(`@duckdb/duckdb-wasm/dist/duckdb-${name}.wasm`),
  });
  const bundles = { mvp: bundle("mvp"), eh: bundle("eh") };
  const database = await duckdb.createDuckDB(bundles, new duckdb.VoidLogger(), duckdb.NODE_RUNTIME);
  await database.instantiate();
  const connection = database.connect();
  // Otherwise it may download extensions.
  connection.query(
    "set autoinstall_known_extensions = false; set autoload_known_extensions = false",
  );
  connection.insertArrowFromIPCStream(bytes, { name: "orders" });
  const result = connection.query("select *, price * 2 as twice from orders");
  // Only the version of apache-arrow that made a table can write it.
  return ctx.readArrow(require("apache-arrow").tableToIPC(result));
}

function throughArquero() {
  // Without the option, it refuses an Int64 that a number cannot hold.
  const table = aq.fromArrow(bytes, { useBigInt: true });
  return ctx.readArrow(table.derive({ twice: (row) => row.price * 2 }).toArrowIPC());
}

const expected = await ctx.sql("select *, price * 2 as twice from $orders", { orders }).toText();
const trips = { Polars: throughPolars, DuckDB: throughDuckDb, Arquero: throughArquero };
for (const [library, trip] of Object.entries(trips)) {
  const back = await trip();
  assert.equal(await back.toText(), expected);
  console.log(`${library}: ${back}`);
}
console.log(expected);
