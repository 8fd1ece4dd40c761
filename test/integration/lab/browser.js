// Real JupyterLab, started by `fusebook lab`, in Chromium. CHROMIUM names the browser; otherwise it is
// looked for on the PATH.
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";
import { notebookOf, start } from "../../kernel/cli/command.js";
import { Scratch } from "../../kernel/scratch.js";

const patienceMs = 60_000;

/** Serves `notebooks`, cells by file name, while `steps` run. A failure's picture goes to `pictures`. */
export async function withLab(notebooks, pictures, steps) {
  const folder = new Scratch();
  const lab = await startLab(folder, notebooks);
  let browser, page;
  try {
    browser = await launchBrowser();
    page = await browser.newPage({
      viewport: { width: 1000, height: 1500 },
      permissions: ["clipboard-read", "clipboard-write"],
    });
    page.setDefaultTimeout(patienceMs);
    page.on("dialog", (dialog) => dialog.accept());
    await steps(new Notebook(page, lab.url, folder));
  } catch (error) {
    if (pictures) await page?.screenshot({ path: join(pictures, "failure.png") });
    throw error;
  } finally {
    await browser?.close();
    lab.child.kill();
    await lab.done;
    folder.remove();
  }
}

/** Repeats assertions until they hold, since the page changes when the kernel answers. */
export async function eventually(check) {
  const deadline = Date.now() + patienceMs;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(50);
    }
  }
}

async function startLab(folder, notebooks) {
  const kernelspec = { name: "fusebook", display_name: "Fusebook", language: "typescript" };
  for (const [name, cells] of Object.entries(notebooks)) {
    folder.write(`work/${name}`, notebookOf(cells, { kernelspec }));
  }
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
  return chromium.launch({
    executablePath,
    args: ["--disable-gpu", "--disable-quic"],
    ignoreDefaultArgs: ["--hide-scrollbars"],
  });
}

class Notebook {
  constructor(page, url, folder) {
    Object.assign(this, { page, url, folder });
  }

  async open(name) {
    await this.page.goto(this.url.replace("/lab?", `/lab/tree/${name}?reset&`));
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

  async useTheme(name) {
    const theme = `JupyterLab ${name}`;
    await this.command("apputils:change-theme", { theme });
    await this.page.locator(`body[data-jp-theme-name="${theme}"]`).waitFor({ state: "attached" });
    await this.page.locator("#jupyterlab-splash").waitFor({ state: "detached" });
  }
}
