import { generateKeyPairSync, verify } from "node:crypto";
import { chmodSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, join, relative } from "node:path";
import { ContainerSASPermissions } from "@azure/storage-blob";
import aws4 from "aws4";
import { expect } from "chai";
import { col, SessionContext } from "../../dist/index.js";
import { AmazonS3, GoogleCloud, MicrosoftAzure } from "../../dist/engine/storage/index.js";
import { Stores } from "../../dist/engine/storage/locate.js";
import { expectFailure, rowsOf, useScratch } from "../engine/sources/scratch.js";
import { useCleanEnvironment } from "../engine/storage/environment.js";
import { startServer } from "../engine/storage/server.js";
import { startServers } from "./servers.js";

const TABLES = join(import.meta.dirname, "../../notebooks/tables");

describe("the clouds' emulators", () => {
  const scratch = useScratch();
  useCleanEnvironment(scratch);
  let [servers, mock, ctx] = [];
  const one = async (query) => (await rowsOf(ctx.sql(query)))[0];
  /** Two parts and a little, which cannot be compressed. */
  const large = (n = "value") =>
    ctx.sql(`select ${n} as n, repeat(md5(cast(value as text)), 32) as text from range(18000)`);

  before(async () => ([servers, mock] = await Promise.all([startServers(), startServer()])));
  after(() => (servers?.stop(), mock?.stop()));
  beforeEach(() => {
    ctx = new SessionContext();
    Object.assign(process.env, {
      AWS_ENDPOINT_URL: servers.s3,
      AWS_ACCESS_KEY_ID: servers.keys.accessKeyId,
      AWS_SECRET_ACCESS_KEY: servers.keys.secretAccessKey,
      STORAGE_EMULATOR_HOST: servers.gcs,
      AZURE_STORAGE_CONNECTION_STRING: servers.connectionString,
    });
  });

  for (const root of ["s3://data", "gs://data", "az://data"]) {
    // Its emulator has no pages and no preconditions, so test/engine/storage has those.
    const isGoogle = root.startsWith("gs");

    describe(root, () => {
      it("writes and reads each format", async () => {
        const df = ctx.fromRows([{ a: 1, b: "é" }]);
        for (const format of ["Csv", "Json", "Parquet", "Arrow"]) {
          const path = `${root}/formats/t.${format.toLowerCase()}`;
          await df[`write${format}`](path);
          expect(await one(`select * from '${path}'`)).to.eql([1, "é"]);
        }
        await expectFailure(() => ctx.readCsv(`${root}/formats/none.csv`), "no such file");
        await expectFailure(() => ctx.readCsv(`${root}-none/a.csv`), "404");
      });

      it("takes keys as they are written", async () => {
        const name = "a b+c&d é%41 [1].csv";
        await ctx.sql("select 1 as n").writeCsv(`${root}/odd/${name}`);
        expect(await ctx.readCsv(`${root}/odd/${name}`).count()).to.equal(1);
        expect(await ctx.readCsv(`${root}/odd`).count()).to.equal(1);
      });

      it("lists in pages, with globs and partitions", async () => {
        const keys = isGoogle ? "range(1020) where value / 10 in (10, 99)" : "range(1020)";
        const df = ctx.sql(`select value as k, value * 2 as v from ${keys}`);
        await df.writeCsv(`${root}/many`, { partitionBy: "k" });
        const table = ctx.readCsv(`${root}/many`);
        expect(table.fileReports()[0].files).to.equal(isGoogle ? 20 : 1020);
        // The last of the keys, in the order that a store lists them.
        expect(await rowsOf(table.filter(col("k").eq(999)))).to.eql([[1998, 999]]);
        expect(await one(`select sum(v) from '${root}/many/k=10?/*.csv'`)).to.eql([2090]);
      });

      it("replaces a folder that it wrote, adds to one in SQL, and leaves others alone", async () => {
        const write = (k) =>
          ctx.sql(`select ${k} as k, 1 as v`).writeParquet(`${root}/t`, { partitionBy: "k" });
        await write(1);
        await write(2);
        await ctx.run(`create external table t (v bigint, k bigint) stored as parquet partitioned by (k) location '${root}/t';
          insert into t values (5, 3);
          copy (select 7 as v, 4 as k) to '${root}/t' stored as parquet partitioned by (k)`);
        expect(await one("select sum(k), sum(v) from t")).to.eql([9, 13]);
        await expectFailure(() => write(1), "which no earlier write left");
      });

      it("uploads in parts, and keeps the old object if the query fails", async () => {
        const path = `${root}/large.csv`;
        await large().writeCsv(path);
        const check = `select count(*), sum(n) from '${path}' where text = repeat(md5(cast(n as text)), 32)`;
        expect(await one(check)).to.eql([18000, 161991000]);
        await ctx.run("set datafusion.execution.batch_size = 1000");
        await expectFailure(() => large("1 / (17999 - value)").writeCsv(path), "zero");
        expect(await one(check)).to.eql([18000, 161991000]);
      });

      it("reads a Delta table and an Iceberg table", async () => {
        const { store, path } = new Stores().locate(`${root}/tables/`);
        const entries = readdirSync(TABLES, { recursive: true, withFileTypes: true });
        await store.write(path, { mode: "add" }, async (draft) => {
          for (const { parentPath, name } of entries.filter((entry) => entry.isFile())) {
            const file = join(parentPath, name);
            await (await draft.create(relative(TABLES, file))).finish(readFileSync(file));
          }
        });
        for (const name of ["delta", "iceberg"])
          expect(await one(`select sum(visits), max(guide) from '${path}${name}'`)).to.eql([
            748,
            "Ada",
          ]);
      });

      if (isGoogle) return;
      it("fails if an object is replaced while it is read", async () => {
        const path = `${root}/changing.parquet`;
        const write = (n) =>
          ctx
            .sql(`select ${n} + random() as n from range(40000)`)
            .writeParquet(path, { rowGroupSize: 10000, compression: "uncompressed" });
        await write(1);
        const reading = async () => {
          // Under a limit, a row group is fetched only when it is needed.
          for await (const batch of ctx.readParquet(path).limit(39000).executeStream())
            if (batch.numRows > 0) await write(2);
        };
        await expectFailure(reading, "changed during the query");
      });
    });
  }

  it("leaves no parts on S3 after a write that was stopped", async () => {
    const openUploads = async () => {
      const { host } = new URL(servers.s3);
      const { headers } = aws4.sign({ service: "s3", host, path: "/data?uploads=" }, servers.keys);
      const text = await (await fetch(`${servers.s3}/data?uploads=`, { headers })).text();
      expect(text).to.include("ListMultipartUploadsResult");
      return text.split("<Upload>").length - 1;
    };
    const stop = new AbortController();
    const endless = ctx.readTable({
      schema: { text: "Utf8" },
      async *scan() {
        for (;;) {
          yield [{ text: "x".repeat(2 ** 22) }];
          if ((await openUploads()) > 0) stop.abort(new Error("enough"));
        }
      },
    });
    await expectFailure(
      () => endless.writeCsv("s3://data/endless.csv", { signal: stop.signal }),
      "enough",
    );
    expect(await openUploads()).to.equal(0);
  });

  it("is refused with a wrong key", async () => {
    const accessKey = btoa("wrong");
    ctx.registerObjectStore(
      "s3://",
      new AmazonS3("data", { ...servers.keys, secretAccessKey: "wrong" }),
    );
    ctx.registerObjectStore("az://", new MicrosoftAzure("data", { account: "tests", accessKey }));
    await expectFailure(() => ctx.readCsv("s3://data/formats/"), "403 SignatureDoesNotMatch");
    await expectFailure(() => ctx.readCsv("az://data/formats/"), "403 Authorization");
  });

  it("shares blobs with Azure's own client, under a shared access signature", async () => {
    const { container } = servers;
    await container.getBlockBlobClient("sdk/in.csv").upload("n\n7\n", 4);
    const permissions = ContainerSASPermissions.parse("rwcl");
    const url = await container.generateSasUrl({
      permissions,
      expiresOn: new Date(Date.now() + 1e6),
    });
    const options = { account: "tests", endpoint: servers.azure, sasToken: new URL(url).search };
    ctx.registerObjectStore("az://", new MicrosoftAzure("data", options));
    await ctx
      .readCsv("abfss://data@tests.dfs.core.windows.net/sdk/")
      .writeJson("az://data/out.json");
    expect(String(await container.getBlobClient("out.json").downloadToBuffer())).to.equal(
      '{"n":7}\n',
    );
  });

  describe("credentials from the optional packages", () => {
    const json = (match, body) => ({ match, status: 200, body: JSON.stringify(body) });
    /** The Authorization header that a store sends to the mock server. */
    const authorizationOf = async (scheme, store, ...rules) => {
      await mock.serve(scratch.folder, ...rules, { status: 400 });
      ctx.registerObjectStore(scheme, store);
      await expectFailure(() => ctx.readCsv(`${scheme}data/a.csv`), "answered 400");
      return (await mock.log()).at(-1).headers.authorization;
    };
    const temporary = {
      AccessKeyId: "TEMP",
      SecretAccessKey: "s",
      Token: "t",
      Expiration: "2999-01-01T00:00:00Z",
    };

    it("runs an AWS profile's credential_process", async () => {
      const output = scratch.file("keys.json", JSON.stringify({ Version: 1, ...temporary }));
      scratch.file("aws-config", `[profile tool]\ncredential_process = cat ${output}`);
      const store = new AmazonS3("data", { endpoint: mock.url, profile: "tool" });
      expect(await authorizationOf("s3://", store)).to.include("Credential=TEMP/");
    });

    it("takes an AWS container's role", async () => {
      delete process.env.AWS_ACCESS_KEY_ID;
      process.env.AWS_CONTAINER_CREDENTIALS_FULL_URI = `${mock.url}/role`;
      const store = new AmazonS3("data", { endpoint: mock.url });
      expect(await authorizationOf("s3://", store, json(/role/, temporary))).to.include(
        "Credential=TEMP/",
      );
    });

    it("signs a token with a Google service account's key", async () => {
      const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
      const private_key = privateKey.export({ type: "pkcs8", format: "pem" });
      const key = { type: "service_account", client_email: "a@example.com", private_key };
      process.env.GOOGLE_APPLICATION_CREDENTIALS = scratch.file("key.json", JSON.stringify(key));
      const header = await authorizationOf(
        "gs://",
        new GoogleCloud("data", { endpoint: mock.url }),
      );
      const [head, claims, signature] = header.replace("Bearer ", "").split(".");
      expect(JSON.parse(Buffer.from(claims, "base64url"))).to.include({ iss: "a@example.com" });
      const signed = Buffer.from(`${head}.${claims}`);
      expect(verify("sha256", signed, publicKey, Buffer.from(signature, "base64url"))).to.equal(
        true,
      );
    });

    it("asks Azure's command line for a token", async () => {
      const token = JSON.stringify({ accessToken: "CLI", expires_on: 32e9 });
      chmodSync(scratch.file("bin/az", `#!/bin/sh\necho '${token}'`), 0o755);
      process.env.PATH = scratch.path("bin") + delimiter + process.env.PATH;
      const store = new MicrosoftAzure("data", { endpoint: mock.url, useAzureCli: true });
      expect(await authorizationOf("az://", store)).to.equal("Bearer CLI");
    });
  });
});
