import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { expect } from "chai";
import { Scratch } from "../scratch.js";

describe("the bytecode cache", () => {
  const script = `import { requireCached } from "#kernel/compiler/code-cache.js";
    const loaded = requireCached(process.argv[1]);
    console.log(loaded.exports());
    loaded.save();`;
  let folder;
  beforeEach(() => (folder = new Scratch({ "a.cjs": "module.exports = () => 1;" })));
  afterEach(() => folder.remove());

  function run(cache = folder.path) {
    const words = ["--input-type=module", "--eval", script, folder.at("a.cjs")];
    const env = { ...process.env, XDG_CACHE_HOME: cache };
    const { stdout, stderr } = spawnSync(process.execPath, words, { env, encoding: "utf8" });
    return (stdout + stderr).trim();
  }

  it("is written once, and again if it is damaged", () => {
    expect(run()).to.equal("1");
    const name = `fusebook/bytecode/${readdirSync(folder.at("fusebook/bytecode"))}`;
    const { ino } = statSync(folder.at(name));
    expect([run(), statSync(folder.at(name)).ino]).to.deep.equal(["1", ino]);
    const damaged = readFileSync(folder.at(name)).fill(7, 60);
    folder.write(name, damaged);
    expect(run()).to.equal("1");
    expect(readFileSync(folder.at(name)).equals(damaged)).to.equal(false);
  });

  it("is not used for other code of the same length, and need not be writable", () => {
    run();
    folder.write("a.cjs", "module.exports = () => 2;");
    expect([run(), run(folder.at("a.cjs"))]).to.deep.equal(["2", "2"]);
  });
});
