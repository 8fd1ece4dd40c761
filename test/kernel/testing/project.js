// A user's project in a temporary folder, which has Fusebook, chai and mocha as dependencies.
import { execFile } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

const root = join(import.meta.dirname, "../../..");

const prelude = `
import { tableFromArrays } from "apache-arrow";
import { expect } from "chai";
const table = (...x) => tableFromArrays({ x: Float64Array.from(x) });
`;

export class Project {
  folder = fs.mkdtempSync(join(tmpdir(), "fusebook-testing-"));

  constructor() {
    this.write("package.json", '{ "type": "module" }');
    this.write("setup.js", fs.readFileSync(join(import.meta.dirname, "setup.js")));
    fs.mkdirSync(join(this.folder, "node_modules"));
    for (const name of ["fusebook", "apache-arrow", "chai", "mocha"]) {
      const target = name === "fusebook" ? root : join(root, "node_modules", name);
      fs.symlinkSync(target, join(this.folder, "node_modules", name), "junction");
    }
  }

  write(path, text) {
    fs.mkdirSync(dirname(join(this.folder, path)), { recursive: true });
    fs.writeFileSync(join(this.folder, path), text);
  }

  /** The file's text, or undefined if there is none. */
  read(path) {
    const file = join(this.folder, path);
    return fs.existsSync(file) ? fs.readFileSync(file, "utf8") : undefined;
  }

  /** Runs `tests` as test/a.js. Gives the titles that passed, the failures by title, and stderr. */
  async mocha(tests, { env, args = ["--require", "./setup.js"] } = {}) {
    this.write("test/a.js", prelude + tests);
    const command = [
      "node_modules/mocha/bin/mocha.js",
      "--reporter=json",
      "--timeout=30000",
      ...args,
    ];
    const options = {
      cwd: this.folder,
      env: { ...process.env, CI: "", UPDATE_SNAPSHOTS: "", ...env },
    };
    const [stdout, stderr] = await new Promise((resolve) => {
      execFile(process.execPath, command, options, (_error, ...output) => resolve(output));
    });
    if (!stdout) throw new Error(stderr);
    const { passes, failures } = JSON.parse(stdout);
    const failed = Object.fromEntries(failures.map(({ title, err }) => [title, err]));
    return { passed: passes.map(({ title }) => title), failed, stderr };
  }

  remove() {
    fs.rmSync(this.folder, { recursive: true });
  }
}
