import { expect } from "chai";
import { eventually } from "./browser.js";

const markup = "<img src=x onerror=f()> $a$ **b**";

export const tableCells = [
  `import { SessionContext, col } from "fusebook";
const ctx = new SessionContext();
const pokemon = ctx.readCsv("pokemon.csv").select("Name", "Type 2", "Speed");
pokemon`,
  "ctx.sql(`SELECT value AS n, (value % 1000) / 8.0 AS x FROM range(1000000)`)",
  `const markup = ${JSON.stringify(markup)};
const wide = Array.from({ length: 198 }, (_, at) => ["c" + at, at]);
const row = { [markup]: markup, ...Object.fromEntries(wide), last: { list: [1 / 3, null] } };
ctx.fromRows(Array(20).fill(row))`,
  "ctx.sql(`SELECT value FROM range(1000000000000) WHERE value % 2 = 0`)",
  "",
];

/** The text of the cells that the live table has drawn. */
export function rowsIn(output) {
  return output
    .locator(".fb-body [role=row]")
    .evaluateAll((rows) =>
      rows.map((row) =>
        [...row.querySelectorAll("[role=gridcell]")].map((cell) => cell.textContent),
      ),
    );
}

class Table {
  constructor(notebook, index) {
    this.output = notebook.output(index);
    this.grid = this.output.getByRole("grid");
  }

  header(name) {
    return this.output.getByRole("columnheader").filter({ hasText: name });
  }

  says(text) {
    return this.output.getByText(text).first().waitFor();
  }

  click(name) {
    return this.output.getByRole("button", { name }).click();
  }

  async press(...keys) {
    for (const key of keys) await this.grid.press(key);
  }

  hasRow(at, cells) {
    return eventually(async () => expect((await rowsIn(this.output)).at(at)).to.deep.equal(cells));
  }
}

/** `whileLive` runs before the kernel is restarted. */
export async function tryLiveTables(notebook, whileLive) {
  await tryQuerying(notebook);
  await tryScrolling(notebook);
  await tryWideTable(notebook);
  await tryEndlessTable(notebook);
  await whileLive();
  await tryReopening(notebook);
}

async function tryQuerying(notebook) {
  const { page } = notebook;
  const table = new Table(notebook, 0);
  await notebook.run(0);
  await table.says("163 rows, 3 columns");
  await table.header("Type 2").getByText("53% null").waitFor();
  await table.header("Type 2").getByTitle("Flying: 23").waitFor();
  await table.header("Speed").getByTitle("150 to 160: 2").waitFor();

  await table.header("Speed").getByText("Speed").click();
  await table.hasRow(0, ["Slowpoke", "Psychic", "15"]);
  await table.press("/");
  await page.keyboard.type("MEGA");
  await table.says("13 of 163 rows");
  await table.click("Filter");
  await table.output.getByLabel("Filter Speed").fill("fast");
  await table.says('The column "Speed" holds numbers');
  await table.output.getByLabel("Filter Speed").fill(">140");
  await table.says("3 of 163 rows");
  await table.hasRow(0, ["Beedrill-Mega", "Poison", "145"]);

  await table.click("Save CSV");
  await table.says("Saved 3 rows to pokemon-view.csv.");
  expect(notebook.folder.read("work/pokemon-view.csv")).to.contain("\r\nBeedrill-Mega,Poison,145");
  await table.click("Copy code");
  await table.says("Copied:");
  await notebook.cell(4).locator(".cm-content").click();
  await page.keyboard.press("Control+v");
  await notebook.cell(4).getByText("ilike").first().waitFor();
  await page.keyboard.press("Control+Enter");
  const copy = new Table(notebook, 4);
  await copy.says("3 rows, 3 columns");
  expect(await rowsIn(copy.output)).to.deep.equal(await rowsIn(table.output));

  await table.click("Reset");
  await table.hasRow(0, ["Bulbasaur", "Poison", "45"]);
  // To the notebook, these keys delete the cell.
  await table.press("d", "d", "ArrowUp", "Enter", "Enter");
  await table.hasRow(0, ["Zubat", "Flying", "55"]);
}

async function tryScrolling(notebook) {
  const table = new Table(notebook, 1);
  await notebook.run(1);
  await table.says("1,000,000 rows");
  const points = await table.output
    .locator("[role=gridcell][aria-colindex='2']")
    .evaluateAll((cells) =>
      cells.map(({ firstChild: text }) => {
        const range = new globalThis.Range();
        range.setStart(text, text.data.indexOf("."));
        range.setEnd(text, text.length);
        return range.getBoundingClientRect().left;
      }),
    );
  expect(Math.max(...points) - Math.min(...points), "the points align").to.be.below(1);
  await table.grid.hover();
  await notebook.page.mouse.wheel(0, 5 * 24);
  await table.hasRow(0, ["5", "0.625"]);
  await table.grid.evaluate(
    (grid) => (grid.scrollTop = (grid.scrollHeight - grid.clientHeight) / 2),
  );
  await table.hasRow(0, ["499995", "124.375"]);
  await table.press("End", "s", "s");
  await table.hasRow(0, ["999", "124.875"]);
  await table.press("Control+End");
  await table.hasRow(-1, ["999000", "0.0"]);
}

async function tryWideTable(notebook) {
  const table = new Table(notebook, 2);
  await notebook.run(2);
  await table.says("20 rows, 200 columns");
  await table.header(markup).getByTitle(`${markup}: 20`).waitFor();
  const [first] = await rowsIn(table.output);
  expect(first[0]).to.equal(markup);
  expect(first.length, "only the columns in view are drawn").to.be.below(30);
  expect(await table.output.locator("img, b, mjx-container").count()).to.equal(0);
  await table.press("End", "Enter");
  await table.says("{list: [0.3333, null]}");
  await table.says("{list: [0.3333333333333333, null]}");
  await table.press("Control+c");
  await eventually(async () =>
    expect(await notebook.page.evaluate("navigator.clipboard.readText()")).to.contain(
      "{list: [0.33333",
    ),
  );
}

async function tryEndlessTable(notebook) {
  const table = new Table(notebook, 3);
  await notebook.run(3);
  await table.click("Count all");
  // The count would never end, and gives way to a page.
  await table.press("Control+End");
  await table.says("At least 200 rows");
  await table.hasRow(-1, ["200"]);
  await notebook.page.locator('[data-command="notebook:interrupt-kernel"]:visible').click();
  await table.output.getByRole("button", { name: "Count all" }).waitFor();
}

async function tryReopening(notebook) {
  const { page } = notebook;
  const table = new Table(notebook, 0);
  await page.evaluate(async () => {
    const { context } = globalThis.jupyterapp.shell.currentWidget;
    await context.save();
    await context.sessionContext.restartKernel();
  });
  await table.press("s");
  await table.says("no longer live");
  await notebook.run(0);
  await table.says("163 rows, 3 columns");

  await notebook.open("live.ipynb");
  await notebook.output(1).getByText("Data truncated.").waitFor();
  expect(await notebook.output(1).locator("table tbody tr").count()).to.equal(10);
}
