// Settings, and answers that the emulators of test/stores never give.
import { expect } from "chai";
import { SessionContext } from "fusebook";
import { AmazonS3, GoogleCloud, LocalFileSystem, MicrosoftAzure } from "fusebook/object-store";
import { expectFailure, rowsOf, useScratch } from "../sources/scratch.js";
import { useCleanEnvironment } from "./environment.js";
import { startServer } from "./server.js";

describe("object stores", () => {
  const scratch = useScratch();
  useCleanEnvironment(scratch);
  let [server, ctx] = [];
  const serve = (...rules) => server.serve(scratch.folder, ...rules);
  const signerOf = async (context = ctx) => {
    expect(await rowsOf(context.readCsv("s3://b/a.csv"))).to.eql([[1]]);
    const { authorization } = (await server.log()).at(-1).headers;
    return authorization && /Credential=(\w+)\/\d+\/([\w-]+)/.exec(authorization).slice(1).join();
  };
  const answer = (method, match, body, more) => ({ method, match, status: 200, body, ...more });
  /** A little over one part. */
  const large = () => ctx.sql("select repeat('x', 1000) as text from range(9000)");

  before(async () => (server = await startServer()));
  after(() => server.stop());
  beforeEach(() => {
    ctx = new SessionContext();
    scratch.file("b/a.csv", "n\n1\n");
    process.env.AWS_ENDPOINT_URL = server.url;
    return serve();
  });

  it("takes S3's keys from the options, the environment, a profile or nowhere", async () => {
    expect(await signerOf()).to.equal(undefined);
    const keys = (id) => `aws_access_key_id = ${id}\r\naws_secret_access_key=s\r\n`;
    scratch.file("aws-credentials", `[default]\r\n${keys("FILE")}[work]\r\n${keys("WORK")}`);
    scratch.file(
      "aws-config",
      "[profile work]\ns3 =\n  region = nested\nregion = eu-west-1 # note",
    );
    expect(await signerOf()).to.equal("FILE,us-east-1");
    process.env.AWS_PROFILE = "work";
    expect(await signerOf()).to.equal("WORK,eu-west-1");
    Object.assign(process.env, { AWS_ACCESS_KEY_ID: "ENV", AWS_SECRET_ACCESS_KEY: "s" });
    expect(await signerOf()).to.equal("ENV,eu-west-1");
    ctx.registerObjectStore(
      "s3a://",
      new AmazonS3("b", { accessKeyId: "OWN", secretAccessKey: "s" }),
    );
    expect(await signerOf()).to.equal("OWN,eu-west-1");
    expect(await signerOf(new SessionContext())).to.equal("ENV,eu-west-1");
    ctx.registerObjectStore("s3://", new AmazonS3("b", { anonymous: true }));
    expect(await signerOf()).to.equal(undefined);
  });

  it("signs again for the region that a bucket is in", async () => {
    ctx.registerObjectStore("s3://", new AmazonS3("b", { accessKeyId: "K", secretAccessKey: "s" }));
    await serve({ status: 301, headers: { "x-amz-bucket-region": "ap-south-1" }, times: 1 });
    expect(await signerOf()).to.equal("K,ap-south-1");
  });

  it("names the package that a way of signing in needs", async () => {
    scratch.file("aws-config", "[default]\ncredential_process = false");
    await expectFailure(
      () => ctx.readCsv("s3://b/a.csv"),
      "npm install @aws-sdk/credential-providers",
    );
    const [endpoint, serviceAccountPath] = [server.url, scratch.file("key.json", "{}")];
    ctx.registerObjectStore("gs://", new GoogleCloud("b", { endpoint, serviceAccountPath }));
    await expectFailure(() => ctx.readCsv("gs://b/a.csv"), "npm install google-auth-library");
    ctx.registerObjectStore("az://", new MicrosoftAzure("b", { endpoint, useAzureCli: true }));
    await expectFailure(() => ctx.readCsv("az://b/a.csv"), "npm install @azure/identity");
  });

  it("repeats only the code of a refusal", async () => {
    const body = "<Error><Code>AccessDenied</Code><Message>token s3cret</Message></Error>";
    await serve({ status: 403, body });
    const error = await expectFailure(
      () => ctx.readCsv("s3://b/"),
      "403 AccessDenied",
      "AWS_PROFILE",
    );
    expect(error.message).to.not.include("s3cret");
  });

  it("sends one Azure account's signature to no other", async () => {
    Object.assign(process.env, {
      AZURE_STORAGE_ACCOUNT: "mine",
      AZURE_STORAGE_SAS_TOKEN: "?sig=x",
    });
    for (const [account, url] of [
      ["mine", "/b/a.csv?sig=x"],
      ["theirs", "/b/a.csv"],
    ]) {
      ctx.registerObjectStore("az://", new MicrosoftAzure("b", { account, endpoint: server.url }));
      await serve({ status: 400 });
      await expectFailure(() => ctx.readCsv("az://b/a.csv"), "400");
      expect((await server.log())[0].url).to.equal(url);
    }
  });

  it("follows the pages of Google's listing, an empty one too", async () => {
    process.env.STORAGE_EMULATOR_HOST = server.url;
    const page = (nextPageToken, ...names) =>
      JSON.stringify({
        nextPageToken,
        items: names.map((name) => ({ name, size: "4", generation: "1" })),
      });
    await serve(
      answer("GET", /alt=media&ifGenerationMatch=1/, "n\n1\n"),
      answer("GET", /pageToken=two/, page("three")),
      answer("GET", /pageToken=three/, page(undefined, "t/k=2/a.csv")),
      answer("GET", /prefix=t/, page("two", "t/", "t/k=1/a.csv")),
    );
    expect(await rowsOf(ctx.readCsv("gs://b/t/").select("k"))).to.eql([[1], [2]]);
  });

  it("fails if Google no longer has the generation that was listed", async () => {
    process.env.STORAGE_EMULATOR_HOST = server.url;
    const object = JSON.stringify({ name: "a.csv", size: "4", generation: "7" });
    await serve({ match: /ifGenerationMatch=7/, status: 412 }, answer("GET", /a.csv/, object));
    await expectFailure(() => ctx.readCsv("gs://b/a.csv"), "changed during the query");
  });

  it("sends Google again what it did not keep of a part", async () => {
    process.env.STORAGE_EMULATOR_HOST = server.url;
    const kept = (last) => ({
      method: "PUT",
      status: 308,
      headers: { range: `bytes=0-${last}` },
      times: 1,
    });
    await serve(
      answer("POST", /resumable/, "", { headers: { location: `${server.url}/session` } }),
      ...[kept(2 ** 22 - 1), kept(2 ** 23 - 1), answer("PUT", /session/, "{}")],
    );
    await large().writeCsv("gs://b/out.csv");
    const parts = (await server.log())
      .slice(1)
      .map((each) => [each.headers["content-range"], each.received]);
    expect(parts).to.eql([
      ["bytes 0-8388607/*", 8388608],
      ["bytes 4194304-8388607/*", 4194304],
      ["bytes 8388608-9009004/9009005", 620397],
    ]);
  });

  it("aborts an upload whose completion fails under a status of 200", async () => {
    const started =
      "<InitiateMultipartUploadResult><UploadId>U</UploadId></InitiateMultipartUploadResult>";
    await serve(
      answer("POST", /uploads=/, started),
      answer("POST", /uploadId=U/, "<Error><Code>InvalidPart</Code></Error>"),
      answer(undefined, /uploadId=U/),
    );
    await expectFailure(
      () => large().writeCsv("s3://b/out.csv"),
      "InvalidPart",
      "Nothing was replaced",
    );
    const methods = (await server.log()).map(({ method }) => method);
    expect(methods).to.eql(["POST", "PUT", "PUT", "POST", "DELETE"]);
  });

  it("lets a folder stand for a bucket, or for the root of file://", async () => {
    ctx.registerObjectStore("s3://", new LocalFileSystem(scratch.path("b")), "bucket");
    ctx.registerObjectStore("file://", new LocalFileSystem(scratch.folder));
    await ctx.readCsv("s3://bucket/*.csv").writeParquet("s3://bucket/../out.parquet");
    expect(await rowsOf(ctx.readParquet("file:///b/out.parquet"))).to.eql([[1]]);
  });

  it("refuses settings that cannot work", async () => {
    await expectFailure(() => new AmazonS3("b", { regoin: "x" }), 'Did you mean "region"');
    await expectFailure(
      () => new AmazonS3("b", { accessKeyId: "x" }),
      "secretAccessKey is missing",
    );
    await expectFailure(() => ctx.registerObjectStore("s3://", {}), "fusebook/object-store");
    await expectFailure(
      () => ctx.registerObjectStore("https://", new AmazonS3("b")),
      "go with Http",
    );
    await expectFailure(() => ctx.deregisterObjectStore("s3://", "b"), "No store is registered");
    await expectFailure(
      () => ctx.readCsv("ftp://host/a.csv"),
      'No store is known for "ftp://host"',
    );
    await expectFailure(() => ctx.readCsv("az://b/a.csv"), "AZURE_STORAGE_ACCOUNT_NAME");
    process.env.AWS_PROFILE = "nobody";
    await expectFailure(() => ctx.readCsv("s3://b/a.csv"), 'no AWS profile named "nobody"');
  });
});
