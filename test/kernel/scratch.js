import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** A temporary folder outside the checkout, with these files in it. */
export class Scratch {
  path = realpathSync(mkdtempSync(join(tmpdir(), "fusebook-test-")));

  constructor(files = {}) {
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  at(name) {
    return join(this.path, name);
  }

  write(name, content) {
    mkdirSync(dirname(this.at(name)), { recursive: true });
    writeFileSync(this.at(name), content);
  }

  read(name) {
    return readFileSync(this.at(name), "utf8");
  }

  remove() {
    rmSync(this.path, { recursive: true, force: true });
  }
}
