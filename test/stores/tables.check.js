import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { SessionContext } from "../../dist/index.js";
import { startServer } from "../engine/storage/server.js";
import { expectSoundPruning, sortedRows } from "./peers.js";
import { python } from "./servers.js";

const CHECKS = {
  Delta: {
    read: [
      ...["history", "version 0", "version 1", "version 2", "version 3", "partitions"],
      ...["statistics", "mapped by name", "mapped by id", "an inline vector", "vectors"],
    ],
    pruned: ["statistics", "partitions", "vectors"],
    /** A case, a filter, and how many data files it may open. */
    skipping: [
      ["history", "city = 'Oslo' and id >= 40", 1],
      ["statistics", "note > '3' and price < 9 and huge > 4611686018427387934", 1],
      ["statistics", "at < timestamp '1969-12-25 00:00:00Z'", 1],
      ["mapped by name", "city is null", 1],
    ],
  },
  Iceberg: {
    read: [
      ...["empty", "history", "a changed schema", "an old snapshot", "a tag", "imported"],
      ...["buckets", "prefixes", "months", "hours", "values", "position deletes"],
      ...["equality deletes", "equality deletes on a dropped column"],
    ],
    pruned: [
      "a changed schema",
      "buckets",
      "prefixes",
      "months",
      "hours",
      "values",
      "equality deletes",
    ],
    skipping: [
      ["history", "city = 'Oslo' and id >= 20", 1],
      ["history", "price > 11", 1],
      ["hours", "at > timestamp '1970-02-01 00:00:00Z'", 2],
      ["buckets", "id = 34", 1],
    ],
  },
};

for (const [format, { read, pruned, skipping }] of Object.entries(CHECKS)) {
  describe(`${format} tables that its Python package wrote`, () => {
    const ctx = new SessionContext();
    let [folder, cases, server] = [];
    const open = (name, path = cases[name].path) => ctx[`read${format}`](path, cases[name].options);
    const expected = (name) => ctx.readArrow(cases[name].expected);
    /** A case's table, from a copy of the folder on a web server. */
    const onWeb = (name) => open(name, server.url + cases[name].path.split(folder)[1]);

    before(async () => {
      folder = mkdtempSync(join(tmpdir(), "fusebook-tables-"));
      cases = python(`${format.toLowerCase()}_tables.py`, folder);
      expect(cases).to.have.all.keys(read);
      cpSync(folder, `${folder}-copy`, { recursive: true });
      server = await startServer();
      await server.serve(`${folder}-copy`);
    });
    after(() => {
      server?.stop();
      for (const each of [folder, `${folder}-copy`]) rmSync(each, { recursive: true, force: true });
    });

    for (const name of read) {
      it(`reads ${name}, from disk and from the web`, async () => {
        const rows = await sortedRows(expected(name));
        expect(String(open(name))).to.equal(String(expected(name)).replaceAll("+00:00", "UTC"));
        expect((await sortedRows(open(name))).join("\n")).to.equal(rows.join("\n"));
        expect(await onWeb(name).count()).to.equal(rows.length);
        expect(await open(name).limit(5).toArray()).to.have.length(Math.min(5, rows.length));
      });
    }

    for (const name of pruned)
      it(`loses no row of ${name} to pruning`, () => expectSoundPruning(open(name)));

    for (const [name, filter, files] of skipping) {
      it(`opens only the files of ${name} where ${filter}`, async () => {
        const count = (t) => ctx.sql(`select * from $t where ${filter}`, { t }).count();
        const table = onWeb(name);
        await server.log();
        expect(await count(table))
          .to.equal(await count(expected(name)))
          .and.be.above(0);
        const asked = (await server.log()).filter(({ url }) => url.endsWith(".parquet"));
        expect(new Set(asked.map(({ url }) => url)).size).to.equal(files);
      });
    }
  });
}
