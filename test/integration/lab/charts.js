import { join } from "node:path";
import { readFileSync } from "node:fs";
import { expect } from "chai";
import { eventually } from "./browser.js";

const hostileName = `"} <b>\\`;
const hostileValue = "<img src=x onerror=f()>";

export const chartCells = [
  `import { SessionContext, col, display, functions as f } from "fusebook";
const ctx = new SessionContext();
const pokemon = ctx.readCsv("pokemon.csv");
ctx.fromColumns({ image: [${JSON.stringify(hostileValue)}], ${JSON.stringify(hostileName)}: [1.5] })
  .plot.bar({ x: "image", y: ${JSON.stringify(hostileName)}, height: 60 })`,
  `const days = ctx.fromColumns({ day: [0, 1, 2].map((n) => new Date(n * 864e5)), n: [1, 3, 4] });
days.plot.line({ x: "day", y: "n", height: 120 })`,
  // The front end's Vega-Lite is older than ours, so it must be seen to draw every kind.
  `const { plot } = pokemon.filter(col("Type 1").inList(["Fire", "Water"]));
const [x, y, color, height] = ["Attack", "Speed", "Type 1", 70];
const many = ctx.fromColumns({ n: Float64Array.from({ length: 6000 }, (_, n) => n) });
for (const chart of [
  plot.bar({ x: "Legendary", y: f.avg(y), color, stack: false, height }),
  plot.area({ x: col(x).div(40), y: f.count(), color, stack: "normalize", height }),
  plot.box({ x: "Legendary", y, color, height }),
  plot.heatmap({ x, y: color }),
  plot.histogram({ x, color, height }),
  plot.density({ x, color, height }),
  plot.scatter({ x, y, facet: color, height }).layer(plot.line({ x, y: f.avg(y), facet: color })),
  many.plot.scatter({ x: "n", y: "n", height }),
]) await display(chart);`,
];

export async function tryCharts(notebook, screenshots) {
  const { page } = notebook;
  await notebook.command("notebook:run-all-cells");
  await notebook.output(2).getByText("6,000 rows, binned").waitFor();
  await eventually(async () => {
    const charts = await notebook.output(2).locator("svg.marks").all();
    const counts = await Promise.all(charts.map((svg) => svg.locator(".role-mark path").count()));
    expect(counts.map((marks) => marks > 1)).to.deep.equal(Array(8).fill(true));
  });

  const tooltip = page.locator("#vg-tooltip-element");
  async function expectTooltip(mark, lines) {
    await eventually(async () => {
      await page.mouse.move(0, 0);
      await mark.hover();
      const cells = await tooltip.locator("td").allInnerTexts();
      expect(cells.map((text) => text.replace(/ ?:$/, ""))).to.deep.equal(lines);
    });
  }
  const bar = notebook.output(0).locator(".role-mark path");
  await expectTooltip(bar, ["image", hostileValue, hostileName, "1.5"]);
  expect(await tooltip.locator("img, b").count()).to.equal(0);
  const point = notebook.output(1).locator(".mark-symbol path").nth(1);
  await expectTooltip(point, ["day", "1970-01-02", "n", "3"]);

  const labels = notebook.output(1).locator(".role-axis-label text");
  const before = await labels.allTextContents();
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, -600);
  await page.keyboard.up("Control");
  await eventually(async () => expect(await labels.allTextContents()).not.to.deep.equal(before));

  const brightness = (node) => Number(/\d+/.exec(globalThis.getComputedStyle(node).fill)[0]);
  for (const [theme, least, most] of [
    ["Dark", 200, 255],
    ["Light", 0, 60],
  ]) {
    await notebook.useTheme(theme);
    expect(await labels.first().evaluate(brightness), theme).to.be.within(least, most);
    if (screenshots) await page.screenshot({ path: join(screenshots, `charts-${theme}.png`) });
  }
  await tryUntrusted(notebook);
}

/** A changed copy has no signature, as if somebody else had sent it. */
async function tryUntrusted(notebook) {
  await notebook.command("docmanager:save");
  const saved = await eventually(() => {
    const stored = JSON.parse(readFileSync(notebook.folder.at("work/charts.ipynb"), "utf8"));
    expect(stored.cells[0].outputs).to.have.length(1);
    return stored;
  });
  notebook.folder.write("work/sent.ipynb", JSON.stringify({ ...saved, cells: [saved.cells[0]] }));
  await notebook.command("docmanager:open", {
    path: "sent.ipynb",
    kernelPreference: { shouldStart: false, canStart: false },
  });
  const picture = notebook.page.locator(".jp-RenderedImage img");
  await eventually(async () => {
    expect(await picture.evaluate((image) => image.naturalWidth)).to.be.above(500);
  });
}
