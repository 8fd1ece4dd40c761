import { execFileSync } from "node:child_process";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const DEBIAN_FOLDER = "/usr/lib/postgresql";

/** Starts PostgreSQL in a temporary folder, with a Unix socket there and no TCP port. */
export function startPostgres() {
  const newest = existsSync(DEBIAN_FOLDER) && Math.max(...readdirSync(DEBIAN_FOLDER).map(Number));
  const folder = mkdtempSync(join(tmpdir(), "fusebook-postgres-"));
  // It refuses to run as root.
  const idOf = (flag) => Number(execFileSync("id", [flag, "nobody"]));
  const user = process.getuid() === 0 ? { uid: idOf("-u"), gid: idOf("-g") } : {};
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const run = (tool, ...args) =>
    execFileSync(
      newest ? `${DEBIAN_FOLDER}/${newest}/bin/${tool}` : tool,
      ["-D", "data", ...args],
      { cwd: folder, ...user },
    );

  // A locale in which "a" sorts before "B", to show that the SQL does not lean on the default.
  run(
    "initdb",
    "-U",
    "test",
    "-A",
    "trust",
    "-N",
    "-E",
    "UTF8",
    "--locale=C",
    "--locale-provider=icu",
    "--icu-locale=en",
  );
  run("pg_ctl", "-l", "log", "-o", `-c listen_addresses= -k ${folder} -F`, "start");
  const stop = () => {
    process.off("exit", stop);
    run("pg_ctl", "-m", "immediate", "stop");
    rmSync(folder, { recursive: true });
  };
  process.once("exit", stop);
  return { folder, stop };
}
