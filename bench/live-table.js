// node bench/live-table.js [ROWS]: how long a live table's questions take, of a cached frame of ten
// million rows. They go through the cells' process as the kernel sends them, without the browser.
import { Executor } from "#kernel/executor.js";
import { liveType } from "#renderers/live/protocol.js";
import { markdownTable, median } from "./queries/report.js";

const ROWS = Number(process.argv[2] ?? 10_000_000);
const RUNS = 5;
const MAKE = `import { SessionContext } from "fusebook";
  const df = await new SessionContext().sql(\`SELECT value AS id,
    value * 2654435761 % 1000003 / 100.0 AS price, 'city ' || (value * 7919 % 1000) AS city,
    DATE '2020-01-01' + CAST(value * 31 % 1500 AS INT) AS day, value % 7 = 0 AS returned
    FROM range(${ROWS})\`).cache();`;

const all = { search: "", filters: [], sort: [] };
const sorted = (column) => ({ ...all, sort: [{ column, ascending: false }] });
const filtered = { ...all, filters: [{ column: 1, text: ">9000" }] };
const page = (query, start = 0) => ({
  kind: "page",
  query,
  rows: { start, end: start + 100 },
  columns: { start: 0, end: 25 },
});
const middle = Math.floor(ROWS / 200) * 100;

/** In the order in which a user might ask them of one table. */
const QUESTIONS = {
  "First page": page(all),
  "Count of rows": { kind: "count", query: all },
  "Header of a number": { kind: "profile", query: all, column: 1 },
  "Header of a text": { kind: "profile", query: all, column: 2 },
  "A page from the middle": page(all, middle),
  "First page, filtered": page(filtered),
  "Count, filtered": { kind: "count", query: filtered },
  "First page of a search": page({ ...all, search: "city 99" }),
  "A search that finds nothing": page({ ...all, search: "oslo" }),
  "A search for digits that finds nothing": page({ ...all, search: "123456789" }),
  "First page, sorted by a text": page(sorted(2)),
  "First page, sorted by a number": page(sorted(1)),
  "Its second page": page(sorted(1), 100),
  "A jump to its middle": page(sorted(1), middle),
  "The page after that": page(sorted(1), middle + 100),
};

function valueOf({ status, value, error }) {
  if (status !== "ok") throw new Error(error.traceback.join("\n"));
  return value;
}

const executor = new Executor();
try {
  const run = async (code) =>
    valueOf(await executor.execute(code, "In[ ]", () => {}, { frontEnd: "live" }));
  await run(MAKE);
  const times = new Map(Object.keys(QUESTIONS).map((title) => [title, []]));
  for (let round = 0; round < RUNS; round++) {
    const { id } = (await run("df"))[liveType]; // A new table has nothing kept.
    for (const [title, request] of Object.entries(QUESTIONS)) {
      const start = performance.now();
      valueOf(await executor.view(id, request, () => {}));
      times.get(title).push(performance.now() - start);
    }
  }
  const rows = [...times].map(([title, each]) => [title, median(each).toFixed(0)]);
  console.log(markdownTable([`${ROWS.toLocaleString("en-US")} rows`, "Median, ms"], rows));
} finally {
  await executor.close();
}
