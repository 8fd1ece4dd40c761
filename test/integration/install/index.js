// Installs the package as users do, and tries each installation from outside the checkout.
//   node test/integration/install/index.js    Needs npm, git, and `jupyter` with nbclient on the PATH.
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { packageRoot } from "#kernel/installation.js";
import { Scratch } from "../../kernel/scratch.js";
import { reportSize } from "./installed-size.js";
import { run } from "./run.js";
import { tryCommands, tryLibrary, trySnapshots, writeLargeCsv } from "./trials.js";

const scratch = new Scratch();
const manifest = JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8"));
const install = (words, cwd) =>
  run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", ...words], { cwd });

/** A repository of the files as they are now, committed or not. */
async function makeRepository() {
  const cwd = scratch.at("repository");
  const unignored = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
  const files = (await run("git", unignored, { cwd: packageRoot })).split("\0");
  for (const file of files.filter((name) => name && existsSync(join(packageRoot, name)))) {
    cpSync(join(packageRoot, file), join(cwd, file));
  }
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
  for (const words of [
    ["init"],
    ["add", "."],
    [...author, "commit", "--no-gpg-sign", "-m", "all"],
  ]) {
    await run("git", words, { cwd });
  }
  return `git+${pathToFileURL(cwd)}`;
}

async function makeTarball() {
  await run("npm", ["pack", "--pack-destination", scratch.path], { cwd: packageRoot });
  return scratch.at(`${manifest.name}-${manifest.version}.tgz`);
}

async function intoProject(name, source) {
  scratch.write(`${name}/package.json`, '{ "private": true }');
  const folder = scratch.at(name);
  await install([source], folder);
  return { folder, command: join(folder, "node_modules", ".bin", "fusebook"), work: folder };
}

/** Scripts run in the folder that holds the global node_modules, and notebooks in an unrelated one. */
async function globally(name, source) {
  const prefix = scratch.at(`${name}/prefix`);
  const options = ["--global", "--prefix", prefix];
  // From git, npm races with a second npm of its own for the folder, and now and then loses.
  for (let tries = source.startsWith("git+") ? 4 : 1; ;) {
    const failure = await install([...options, "--loglevel=error", source], scratch.path).then(
      () => undefined,
      (error) => error,
    );
    if (!failure) break;
    if (--tries === 0) throw failure;
    console.error(`${name}: trying again after ${failure.message}`);
    rmSync(prefix, { recursive: true, force: true });
  }
  const folder = dirname((await run("npm", ["root", ...options], { cwd: scratch.path })).trim());
  const command = join(prefix, process.platform === "win32" ? "" : "bin", "fusebook");
  return { folder, command, work: scratch.at(`${name}/work`) };
}

function checkContents(folder) {
  const root = join(folder, "node_modules", "fusebook");
  const top = readdirSync(root).filter((name) => name !== "node_modules");
  expect(top).to.have.members(["LICENSE", "NOTICE", "README.md", "dist", "package.json"]);
  const compiled = readdirSync(join(root, "dist"), { recursive: true });
  const isLeftOver = (file) =>
    /(?<!\.d)\.ts$|\.map$|tsbuildinfo$/.test(file) ||
    (file.endsWith(".d.ts") && !existsSync(join(packageRoot, file.replace(/\.d\.ts$/, ".ts"))));
  expect(compiled.filter(isLeftOver)).to.deep.equal([]);
}

async function tryInstalling(name, how, source, largeCsv) {
  const installed = await how(name, source);
  checkContents(installed.folder);
  cpSync(join(import.meta.dirname, "consumer"), installed.folder, { recursive: true });
  await tryLibrary(installed.folder, largeCsv);
  await tryCommands(installed);
  console.log(`${name}: ok`);
  return installed;
}

/** Lets every trial end before its folder goes. */
async function together(...trials) {
  await Promise.allSettled(trials);
  return Promise.all(trials);
}

try {
  const [repository, tarball] = [await makeRepository(), await makeTarball()];
  const largeCsv = writeLargeCsv(scratch);
  const [project] = await together(
    tryInstalling("tarball in a project", intoProject, tarball, largeCsv),
    tryInstalling("git in a project", intoProject, repository, largeCsv),
  );
  await together(
    tryInstalling("tarball, global", globally, tarball, largeCsv),
    tryInstalling("git, global", globally, repository, largeCsv),
  );
  reportSize(project.folder);
  const tools = ["chai", "mocha"].map((name) => `${name}@${manifest.devDependencies[name]}`);
  await install([...tools, "@types/chai@^5.2.0"], project.folder);
  await trySnapshots(project.folder);
  console.log("snapshots in a project: ok");
} finally {
  scratch.remove();
}
