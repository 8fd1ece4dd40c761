// Drives real JupyterLab, started by `fusebook lab`, in Chromium.
//   node test/integration/jupyterlab.js [FOLDER]    FOLDER receives a picture of each theme, and
//                                                   the one that is docs/screenshot.png.
import { join } from "node:path";
import { expect } from "chai";
import { eventually, withLab } from "./lab/browser.js";
import { chartCells, tryCharts } from "./lab/charts.js";
import { controlCells, tryControls } from "./lab/controls.js";
import { rowsIn, tableCells, tryLiveTables } from "./lab/live-tables.js";

const hostile = ["$3 or $4", "<i>&", "{{x}}", "<img src=x onerror=f()>", "\\(x\\) **b**"];
const longText = "A remark that is much too long to be shown whole in its cell.";

const tour = [
  `import { SessionContext, col, interact, slider } from "fusebook";
const pokemon = new SessionContext().readCsv("pokemon.csv").drop("#", "Total");
pokemon`,
  `%%sql fastest
SELECT "Type 1", avg("Speed") AS "Mean Speed", array_agg(DISTINCT "Type 2") AS "Type 2 List"
FROM pokemon GROUP BY 1 HAVING count(*) > 9 ORDER BY 2 DESC LIMIT 3`,
  `interact({ HP: slider(0, 150, { value: 60 }) }, ({ HP }) =>
  pokemon.filter(col("HP").ge(HP))
    .plot.scatter({ x: "Attack", y: "Speed", color: "Legendary", height: 150 }))`,
  "fastest.summary()",
  'pokemon.filter(col("Sped").gt(100))',
];

const trials = [
  `import { SessionContext, col, configureFormatter, functions as f } from "fusebook";
configureFormatter({ liveTables: false });
const ctx = new SessionContext();
const notes = ctx.fromColumns({ "<b>$a$</b>": ${JSON.stringify([...hostile, longText])} });
ctx.fromRows([{ "Long Name": 1 }], { name: "names" });
notes`,
  `const side = (name: string) => ctx.fromColumns({ [name]: new Float64Array(1e6) });
side("a").crossJoin(side("b")).aggregate([], [f.sum(col("a").add(col("b")))])`,
  "notes.limit(2)",
  "",
  "%%sql\nSELECT * FROM names WHERE lon",
];

function colourOf(locator) {
  return locator.evaluate((node) => globalThis.getComputedStyle(node).color);
}

async function takeTour(notebook, screenshots) {
  const { page } = notebook;
  await notebook.command("notebook:run-all-cells");
  await notebook.output(4).getByText("Did you mean").waitFor();
  await eventually(async () => {
    const rows = await rowsIn(notebook.output(1));
    expect([rows.length, rows[0].slice(0, 2)]).to.deep.equal([3, ["Fire", "86.2857"]]);
  });
  expect(await notebook.output(1).locator(".jp-OutputPrompt").innerText()).to.equal("[2]:");
  await notebook.output(2).getByRole("slider").waitFor();
  await notebook.output(2).locator("svg.marks").waitFor();
  expect(await notebook.output(4).innerText()).to.contain("at In[5]:1:");
  expect(await notebook.cell(0).locator(".cm-line span").count(), "highlighting").to.be.above(5);
  const word = (cell, text) =>
    colourOf(notebook.cell(cell).getByText(text, { exact: true }).first());
  expect(await word(1, "SELECT"), "SQL's keywords").to.equal(await word(0, "import"));

  await eventually(async () => {
    await page.mouse.move(0, 0);
    await notebook
      .cell(0)
      .locator(".cm-line")
      .last()
      .hover({ position: { x: 20, y: 8 } });
    await page.getByRole("tooltip").getByText("Schema(11 columns)").waitFor({ timeout: 3000 });
  });
  if (screenshots) await page.screenshot({ path: join(screenshots, "hover.png") });

  const inks = new Set();
  for (const theme of ["Dark", "Light"]) {
    await notebook.useTheme(theme);
    inks.add(await colourOf(notebook.output(1).getByRole("grid")));
    if (!screenshots) continue;
    const path = join(screenshots, `${theme.toLowerCase()}.png`);
    await page.screenshot({ path });
  }
  expect(inks.size, "the table follows the theme").to.equal(2);
  if (!screenshots) return;
  await notebook.output(0).getByText("Attack").click();
  await notebook.output(0).getByText("Attack").click();
  await eventually(async () => expect((await rowsIn(notebook.output(0)))[0][0]).to.contain("Mega"));
  await notebook.cell(3).locator(".jp-InputPrompt").click();
  await page.mouse.move(0, 0);
  const [panel, last] = [page.locator("#jp-main-dock-panel"), notebook.cell(2)];
  const [top, { y, height }] = [await panel.boundingBox(), await last.boundingBox()];
  const clip = { ...top, height: y + height - top.y };
  await page.screenshot({ path: join(screenshots, "screenshot.png"), clip });
}

async function tryStillTables(notebook) {
  await notebook.run(0);
  const table = notebook.output(0).locator("table");
  await table.waitFor();
  expect((await table.locator("td").allInnerTexts()).slice(0, -1)).to.deep.equal(hostile);
  expect(await table.locator("th").innerText()).to.contain("<b>$a$</b>");
  expect(await table.locator("img, i:not([class]), b, mjx-container").count()).to.equal(0);

  expect(await table.innerText()).not.to.contain(longText);
  await table.locator("summary").click();
  expect(await table.innerText()).to.contain(longText);
}

async function tryStopping(notebook) {
  await notebook.run(1);
  await notebook.output(1).getByText("Running for").waitFor();
  await notebook.page.locator('[data-command="notebook:interrupt-kernel"]:visible').click();
  await notebook.output(1).getByText("The cell was stopped").waitFor();
  expect(await notebook.output(1).innerText()).not.to.contain("Running for");

  await notebook.run(2);
  const header = notebook.output(2).locator("th");
  await header.waitFor();
  await notebook.cell(0).locator(".jp-InputPrompt").click();
  await notebook.command("notebook:clear-cell-output");
  await notebook.output(0).locator("table").waitFor({ state: "detached" });
  const position = await header.evaluate((cell) => globalThis.getComputedStyle(cell).position);
  expect(position, "a later table keeps its style").to.equal("sticky");
}

async function tryAssistance(notebook) {
  const { page } = notebook;
  await notebook.cell(3).locator(".cm-content").click();
  await page.keyboard.type("notes.toArr");
  await page.keyboard.press("Tab");
  await page.locator(".jp-Completer-item", { hasText: "toArrowTable" }).click();
  await page.keyboard.type("(");
  await page.keyboard.press("Shift+Tab");
  await page.locator(".jp-Tooltip", { hasText: "as an Arrow table" }).waitFor();
  await page.keyboard.press("Escape");

  await notebook.cell(4).locator(".cm-content").click();
  await page.keyboard.press("Control+End");
  await page.keyboard.press("Tab");
  await page.locator(".jp-Completer-item", { hasText: "Long Name" }).click();
  await notebook.cell(4).getByText('WHERE "Long Name"').waitFor();
}

const notebooks = {
  "tour.ipynb": tour,
  "trials.ipynb": trials,
  "charts.ipynb": chartCells,
  "live.ipynb": [...tableCells, ...controlCells],
};
await withLab(notebooks, process.argv[2], async (notebook) => {
  await notebook.open("tour.ipynb");
  await takeTour(notebook, process.argv[2]);
  await notebook.open("trials.ipynb");
  await tryStillTables(notebook);
  await tryStopping(notebook);
  await tryAssistance(notebook);
  await notebook.open("live.ipynb");
  await tryLiveTables(notebook, () => tryControls(notebook, tableCells.length));
  await notebook.open("charts.ipynb");
  await tryCharts(notebook, process.argv[2]);
});
console.log("JupyterLab: ok");
