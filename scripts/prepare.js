// npm runs this after installing a checkout's dependencies, before packing, and when it installs
// the package from a git URL.
import { execFileSync } from "node:child_process";
import { existsSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "..");
const { _PACOTE_NO_PREPARE_: gitUrl, ...env } = process.env;
const isGlobal = env.npm_config_global === "true" || env.npm_config_location === "global";

const node = (args, options) =>
  execFileSync(process.execPath, args, { cwd: root, env, stdio: "inherit", ...options });
const npm = (args, options) => node([env.npm_execpath, ...args], options);

/**
 * For `npm install --global GIT_URL`, npm means to install the dependencies of its temporary clone,
 * but passes --global on. That links the global package to the clone, which it is about to delete.
 */
function removeLinkToClone() {
  if (!isGlobal || !gitUrl) return false;
  const link = join(String(npm(["root", "--global"], { stdio: "pipe" })).trim(), "fusebook");
  if (!existsSync(link) || realpathSync(link) !== realpathSync(root)) return false;
  rmSync(link);
  // What npm was unpacking meanwhile came through the link.
  rmSync(join(root, "node_modules"), { recursive: true, force: true, maxRetries: 5 });
  return true;
}

// A build leaves the output of sources that have since been deleted.
if (["pack", "publish"].includes(env.npm_command)) {
  rmSync(join(root, "dist"), { recursive: true, force: true });
}
const wasLinked = removeLinkToClone();
// The build may install its tools, which belong here even when the package is going elsewhere.
const local = { npm_config_global: "false", npm_config_location: "project" };
node(["scripts/build.js"], { env: { ...env, ...local } });
if (wasLinked) npm(["install", "--global", "--install-links", root]);
