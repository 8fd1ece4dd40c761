import { expect } from "chai";
import { Project } from "./project.js";

const file = "test/__snapshots__/a.js.tables.snap";
const section = (key, value) => `
## ${key}

    +---------+
    | x       |
    | Float64 |
    +---------+
    | ${value}     |
    +---------+
`;
const snapshots = (...sections) => `# Fusebook table snapshots\n${sections.join("")}`;
const test = (title, values, options = "") =>
  `it("${title}", () => expect(table(${values})).to.matchTableSnapshot(${options}));\n`;

describe("matchTableSnapshot, in a project of its own", () => {
  let project;
  beforeEach(() => (project = new Project()));
  afterEach(() => project.remove());

  it("writes new snapshots to a readable file, and never rewrites one by itself", async () => {
    project.write(file, snapshots(section("old #1", "1.0")).replaceAll("\n", "\r\n"));
    const { passed, failed, stderr } = await project.mocha(`${test("old", 2)}
      it("new", async () => {
        await expect(table(3)).to.matchTableSnapshot();
        await expect(table(4)).to.matchTableSnapshot({ name: "four" });
      });`);
    expect(passed).to.deep.equal(["new"]);
    expect(failed.old.message).to.match(
      /UPDATE_SNAPSHOTS=1.\n {2}row 1, column x: expected 1.0, got 2.0$/,
    );
    expect(failed.old.stack).to.include("test/a.js:5");
    expect(stderr).to.include('Wrote the snapshot "new #four"');
    expect(project.read(file)).to.equal(
      snapshots(section("new #1", "3.0"), section("new #four", "4.0"), section("old #1", "1.0")),
    );
  });

  it("fails on a missing snapshot under CI, and reports obsolete ones", async () => {
    const stored = snapshots(section("gone #1", "1.0"), section("kept #1", "1.0"));
    project.write(file, stored);
    project.write(
      "test/__snapshots__/deleted.js.tables.snap",
      snapshots(section("lost #1", "1.0")),
    );
    const run = await project.mocha(test("kept", 1) + test("new", 2), { env: { CI: "true" } });
    expect(run.passed).to.deep.equal(["kept"]);
    expect(run.failed.new.message).to.include("is missing, and CI is set");
    expect(run.stderr.match(/".*"(?= in .* is obsolete)/g)).to.deep.equal([
      '"gone #1"',
      '"lost #1"',
    ]);
    expect(project.read(file)).to.equal(stored);
  });

  it("updates on request, sparing tests that did not finish and matches within tolerance", async () => {
    const spared = ["broken #1", "close #1", "filtered #1", "skipped #1"].map((key) =>
      section(key, "1.0"),
    );
    const stale = ["a #1", "a #2", "gone #1"].map((key) => section(key, "1.0"));
    project.write(file, snapshots(...stale, ...spared));
    const tests = `${test("a", 2)}${test("close", 1.01, "{ tolerance: 0.1 }")}${test("filtered", 5)}
      it.skip("skipped", () => {});
      it("broken", () => expect(1).to.equal(2));`;
    const args = ["--require", "./setup.js", "--fgrep=filtered", "--invert"];
    await project.mocha(tests, { env: { UPDATE_SNAPSHOTS: "1" }, args });
    expect(project.read(file)).to.equal(snapshots(section("a #1", "2.0"), ...spared));
  });

  it("removes nothing that .only has hidden", async () => {
    const stored = snapshots(section("a #1", "1.0"), section("b #1", "1.0"));
    project.write(file, stored);
    const tests = test("a", 1).replace("it(", "it.only(") + test("b", 1);
    const { passed } = await project.mocha(tests, { env: { UPDATE_SNAPSHOTS: "1" } });
    expect([passed, project.read(file)]).to.deep.equal([["a"], stored]);
  });

  it("fails just the tests that forget an await or share a title, and allows retries", async () => {
    const { passed, failed } = await project.mocha(`
      it("sync", () => { expect(table(1)).to.matchTableSnapshot(); });
      it("settled", async () => {
        expect(table(1)).to.matchTable("|x|\\n|1.0|");
        await new Promise((resolve) => setTimeout(resolve, 20));
      });
      it("callback", (done) => { expect(table(1)).to.matchTable("|y|"); done(); });
      it("forEach", () => [1].forEach(async () => { await expect(table(1)).to.matchTableSnapshot(); }));
      ${test("twin", 1)}${test("twin", 1)}
      it("retried", async function () {
        this.retries(1);
        await expect(table(1)).to.matchTableSnapshot();
        expect(this.test.currentRetry()).to.equal(1);
      });`);
    expect(passed).to.deep.equal(["twin", "retried"]);
    expect(failed).to.have.keys("sync", "settled", "callback", "forEach", "twin");
    for (const title of ["sync", "settled", "callback", "forEach"]) {
      expect(failed[title].message).to.include("was not awaited");
    }
    expect(project.read(file).match(/(?<=## )\w+/g)).to.deep.equal(["retried", "twin"]);
    expect(failed.twin.message).to.include('Two snapshots are called "twin #1"');
  });

  it("compares HTML by cell, in any order on request", async () => {
    const tests = (values) =>
      test("ordered", values, '{ format: "html" }') +
      test("unordered", values, '{ format: "html", ignoreRowOrder: true }');
    await project.mocha(tests("1, 2") + test("changed", 1, '{ format: "html" }'));
    const run = await project.mocha(tests("2, 1") + test("changed", 3, '{ format: "html" }'));
    expect(run.passed).to.deep.equal(["unordered"]);
    expect(run.failed.changed.message).to.match(
      /row 1, column x: expected <td.*1.0<\/td>, got <td.*3.0/,
    );
  });

  it("leaves a damaged file alone, and names the line", async () => {
    const damaged = `${snapshots(section("a #1", "1.0"))}<<<<<<< HEAD\n`;
    project.write(file, damaged);
    const { failed } = await project.mocha(test("a", 1), { env: { UPDATE_SNAPSHOTS: "1" } });
    expect(failed.a.message).to.include("a.js.tables.snap:11: this line is not part of a snapshot");
    expect(project.read(file)).to.equal(damaged);
  });

  it("says how to set up the hooks when they are missing", async () => {
    const { failed } = await project.mocha(`import "../setup.js";${test("a", 1)}`, { args: [] });
    expect(failed.a.message).to.include('export { mochaHooks } from "fusebook/testing"');
  });

  it("reports a deleted test file once under --parallel, and fails for it on request", async () => {
    project.write("test/__snapshots__/gone.js.tables.snap", snapshots(section("lost #1", "1.0")));
    project.write("test/b.js", 'it("b", () => {});');
    const args = ["--require", "./setup.js", "--parallel", "--jobs=2"];
    const env = { FAIL_OBSOLETE_SNAPSHOTS: "1" };
    const { failed, stderr } = await project.mocha('it("a", () => {});', { args, env });
    expect(stderr.match(/is obsolete/g)).to.have.length(1);
    expect(Object.values(failed)[0].message).to.include("FAIL_OBSOLETE_SNAPSHOTS is set");
  });
});
