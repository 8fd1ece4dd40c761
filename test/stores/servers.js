import { execFileSync, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { BlobServiceClient } from "@azure/storage-blob";

const here = (name) => join(import.meta.dirname, name);

/** Runs a script of this folder, and gives the JSON that it prints. */
export function python(script, ...args) {
  const options = { encoding: "utf8", maxBuffer: 2 ** 28, stdio: ["ignore", "pipe", "inherit"] };
  return JSON.parse(execFileSync(process.env.PYTHON, [here(script), ...args], options));
}

async function firstMatch(child, pattern) {
  for await (const line of createInterface(child.stdout)) {
    if (pattern.test(line)) return (child.stdout.resume(), pattern.exec(line)[0]);
  }
  throw new Error(`${child.spawnargs[1]} ended before it was ready.`);
}

/** Starts moto, gcp-storage-emulator and Azurite on this machine, each with a bucket `data`. */
export async function startServers() {
  const accessKey = randomBytes(32).toString("base64");
  const env = {
    PATH: process.env.PATH,
    AWS_EC2_METADATA_DISABLED: "true",
    AZURITE_ACCOUNTS: `tests:${accessKey}`,
  };
  const options = { env, stdio: ["pipe", "pipe", "inherit"] };
  const flags =
    "--blobHost 127.0.0.1 --blobPort 0 --inMemoryPersistence --silent --disableTelemetry";
  const azurite = [here("node_modules/azurite/dist/src/blob/main.js"), ...flags.split(" ")];
  const children = [
    spawn(process.env.PYTHON, [here("servers.py")], options),
    spawn(process.execPath, [...azurite, "--skipApiVersionCheck"], options),
  ];
  const stop = () => children.forEach((child) => child.kill("SIGKILL"));
  process.on("exit", stop);
  const [found, azure] = await Promise.all([
    firstMatch(children[0], /^\{.*/),
    firstMatch(children[1], /http:\/\/127\.0\.0\.1:[1-9]\d*/),
  ]);
  const connectionString = `DefaultEndpointsProtocol=http;AccountName=tests;AccountKey=${accessKey};BlobEndpoint=${azure}/tests`;
  const container =
    BlobServiceClient.fromConnectionString(connectionString).getContainerClient("data");
  await container.create();
  return { ...JSON.parse(found), azure: `${azure}/tests`, connectionString, container, stop };
}
