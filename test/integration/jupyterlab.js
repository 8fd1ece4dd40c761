// Drives real JupyterLab, started by `fusebook lab`, in Chromium.
//   node test/integration/jupyterlab.js [FOLDER]    FOLDER receives a picture of each theme, and
//                                                   the one that is docs/screenshot.png.
// CHROMIUM names the browser; otherwise it is looked for on the PATH.
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect } from "chai";
import { chromium } from "playwright-core";
import { notebookOf, start } from "../kernel/cli/command.js";
import { Scratch } from "../kernel/scratch.js";

const hostile = ["$3 or $4", "<i>&", "{{x}}", "<img src=x onerror=f()>", "\\(x\\) **b**"];
const longText = "A remark that is much too long to be shown whole in its cell.";

const tour = [
  `import { SessionContext, col, functions as f } from "fusebook";
const ctx = new SessionContext();
const pokemon = ctx.readCsv("pokemon.csv");`,
  `pokemon.aggregate(["Type 1"], [
  f.count().alias("Count"),
  f.median(col("Speed")).alias("Median Speed"),
  f.arrayAgg(col("Type 2"), { distinct: true }).alias("Type 2 List"),
]).sort(col("Count").sort({ ascending: false })).limit(5)`,
  `%%sql fastest
SELECT "Name", "Type 2", "Speed" FROM $pokemon ORDER BY "Speed" DESC LIMIT 3`,
  'pokemon.plot.scatter({ x: "Attack", y: "Speed", color: "Legendary" })',
  "fastest.summary()",
  'pokemon.filter(col("Sped").gt(100))',
];

const trials = [
  `import { SessionContext, col, functions as f } from "fusebook";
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

async function startLab(folder) {
  const kernelspec = { name: "fusebook", display_name: "Fusebook", language: "typescript" };
  folder.write("work/tour.ipynb", notebookOf(tour, { kernelspec }));
  folder.write("work/trials.ipynb", notebookOf(trials, { kernelspec }));
  folder.write("work/pokemon.csv", readFileSync("notebooks/pokemon.csv"));
  const notices = "config/lab/user-settings/@jupyterlab/apputils-extension/notification";
  folder.write(`${notices}.jupyterlab-settings`, '{ "fetchNews": "false" }');
  const options = [
    ...["--no-browser", "--expose-app-in-browser", "--LabApp.news_url=None"],
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
    ...(process.getuid?.() === 0 ? ["--allow-root"] : []),
  ];
  const env = { JUPYTER_CONFIG_DIR: folder.at("config"), JUPYTER_DATA_DIR: folder.at("data") };
  const lab = start(["lab", ...options], { cwd: folder.at("work"), env });
  const ended = lab.done.then(({ stderr }) => Promise.reject(new Error(stderr)));
  // The address shows that Jupyter's defaults hold: loopback, and a token.
  const address = /http:\/\/127\.0\.0\.1:\d+\/lab\?token=\w{20,}\s/;
  let log = "";
  lab.child.stderr.on("data", (text) => (log += text));
  while (!address.test(log)) await Promise.race([once(lab.child.stderr, "data"), ended]);
  return { ...lab, url: address.exec(log)[0].trim() };
}

function launchBrowser() {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) =>
    ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? candidates.find((path) => existsSync(path));
  if (!executablePath) throw new Error("Install Chromium, or name a browser in CHROMIUM.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

class Notebook {
  constructor(page) {
    this.page = page;
  }

  async open(url, name) {
    await this.page.goto(url.replace("/lab?", `/lab/tree/${name}?reset&`));
    await this.page.getByText(/\(Fusebook\) \| Idle/).waitFor();
    await this.command("application:toggle-left-area");
  }

  command(name, options) {
    const execute = (call) => void globalThis.jupyterapp.commands.execute(...call);
    return this.page.evaluate(execute, [name, options]);
  }

  cell(index) {
    return this.page.locator(".jp-NotebookPanel:visible .jp-CodeCell").nth(index);
  }

  output(index) {
    return this.cell(index).locator(".jp-OutputArea");
  }

  async run(index) {
    await this.cell(index).locator(".cm-content").click();
    await this.page.keyboard.press("Control+Enter");
  }
}

async function takeTour(notebook, screenshots) {
  const { page } = notebook;
  await notebook.command("notebook:run-all-cells");
  await notebook.output(5).getByText("Did you mean").waitFor();
  const rows = notebook.output(1).locator("tbody tr");
  expect(await rows.count()).to.equal(5);
  const firstRow = await rows.first().locator("td").allInnerTexts();
  expect(firstRow.slice(0, 3)).to.deep.equal(["Water", "31", "70.0"]);
  expect(await notebook.output(1).locator(".jp-OutputPrompt").innerText()).to.equal("[2]:");
  expect(await notebook.output(2).locator("td").first().innerText()).to.contain("Mega");
  expect(await notebook.output(3).locator("svg, img").first().isVisible()).to.equal(true);
  expect(await notebook.output(5).innerText()).to.contain("at In[6]:1:");
  expect(await notebook.cell(0).locator(".cm-line span").count(), "highlighting").to.be.above(5);

  const inks = new Set();
  for (const theme of ["Dark", "Light"]) {
    await notebook.command("apputils:change-theme", { theme: `JupyterLab ${theme}` });
    await page
      .locator(`body[data-jp-theme-name="JupyterLab ${theme}"]`)
      .waitFor({ state: "attached" });
    await page.locator("#jupyterlab-splash").waitFor({ state: "detached" });
    inks.add(await rows.first().evaluate((row) => globalThis.getComputedStyle(row).color));
    if (!screenshots) continue;
    const path = join(screenshots, `${theme.toLowerCase()}.png`);
    await page.screenshot({ path });
  }
  expect(inks.size, "the table follows the theme").to.equal(2);
  if (!screenshots) return;
  await notebook.cell(1).locator(".jp-InputPrompt").click();
  await page.mouse.move(0, 0);
  const [panel, last] = [page.locator("#jp-main-dock-panel"), notebook.cell(2)];
  const [top, { y, height }] = [await panel.boundingBox(), await last.boundingBox()];
  const clip = { ...top, height: y + height - top.y };
  await page.screenshot({ path: join(screenshots, "screenshot.png"), clip });
}

async function tryTables(notebook) {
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

const folder = new Scratch();
const lab = await startLab(folder);
let browser;
try {
  browser = await launchBrowser();
  const page = await browser.newPage({ viewport: { width: 900, height: 1500 } });
  page.setDefaultTimeout(60_000);
  page.on("dialog", (dialog) => dialog.accept());
  const notebook = new Notebook(page);
  await notebook.open(lab.url, "tour.ipynb");
  await takeTour(notebook, process.argv[2]);
  await notebook.open(lab.url, "trials.ipynb");
  await tryTables(notebook);
  await tryStopping(notebook);
  await tryAssistance(notebook);
  console.log("JupyterLab: ok");
} catch (error) {
  const path = process.argv[2] && join(process.argv[2], "failure.png");
  if (path) await browser?.contexts()[0]?.pages()[0]?.screenshot({ path });
  throw error;
} finally {
  await browser?.close();
  lab.child.kill();
  await lab.done;
  folder.remove();
}
