import { execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, readlinkSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const PYTHON = process.env.PYTHON ?? "python3";
const FIND_HOME =
  "import importlib.util as u; print(u.find_spec('pyspark').submodule_search_locations[0])";
/** These runs are short, so compiling quickly counts for more than compiling well. */
const JAVA_OPTIONS = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";

/** The commands of a process group, and the addresses that they listen on, from Linux's /proc. */
function inspectGroup(group) {
  const read = (path, how = (file) => readFileSync(file, "utf8")) => {
    try {
      return how(`/proc/${path}`);
    } catch {
      // The process has ended, or the file was closed.
      return "";
    }
  };
  const pids = readdirSync("/proc").filter(
    (pid) => read(`${pid}/stat`).split(") ").at(-1).split(" ")[2] === String(group),
  );
  const files = new Set(
    pids.flatMap((pid) =>
      [...read(`${pid}/fd`, readdirSync)].map((fd) => read(`${pid}/fd/${fd}`, readlinkSync)),
    ),
  );
  const sockets = (read("net/tcp") + read("net/tcp6"))
    .split("\n")
    .map((line) => line.trim().split(/\s+/));
  const listening = sockets.filter(
    (fields) => fields[3] === "0A" && files.has(`socket:[${fields[9]}]`),
  );
  return {
    commands: pids.map((pid) => read(`${pid}/cmdline`)),
    addresses: listening.map(([, local]) =>
      /^(0{16}FFFF0000)?0100007F:/.test(local) ? "127.0.0.1" : local,
    ),
  };
}

/** Starts Spark Connect with two executor processes, all on 127.0.0.1, in a temporary folder. */
export async function startSpark() {
  const home = execFileSync(PYTHON, ["-c", FIND_HOME], { encoding: "utf8" }).trim();
  const folder = mkdtempSync(join(tmpdir(), "fusebook-spark-"));
  const token = randomUUID();
  const config = {
    "spark.connect.grpc.binding.address": "127.0.0.1",
    "spark.connect.grpc.binding.port": 0,
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.driver.host": "127.0.0.1",
    "spark.driver.memory": "1g",
    "spark.driver.extraJavaOptions": JAVA_OPTIONS,
    "spark.executor.memory": "512m",
    "spark.executor.extraJavaOptions": JAVA_OPTIONS,
    "spark.scheduler.minRegisteredResourcesRatio": 1,
    "spark.cores.max": 2,
    "spark.ui.enabled": false,
    "spark.sql.shuffle.partitions": 2,
    "spark.sql.catalogImplementation": "in-memory",
    "spark.sql.warehouse.dir": join(folder, "warehouse"),
    // So that an ordinary query has to be picked up again, as a long one is on a real cluster.
    "spark.connect.execute.reattachable.senderMaxStreamDuration": "2s",
  };
  const child = spawn(
    join(home, "bin", "spark-submit"),
    [
      ...["--class", "org.apache.spark.sql.connect.service.SparkConnectServer"],
      ...["--master", "local-cluster[2,1,512]"],
      ...Object.entries(config).flatMap(([name, value]) => ["--conf", `${name}=${value}`]),
      "spark-internal",
    ],
    {
      cwd: folder,
      // A process group of its own, which the executors join, so that one signal ends them all.
      detached: true,
      stdio: ["ignore", "ignore", "pipe"],
      env: {
        ...process.env,
        SPARK_HOME: home,
        SPARK_SCALA_VERSION: "2.13",
        SPARK_LOCAL_IP: "127.0.0.1",
        SPARK_LOCAL_HOSTNAME: "127.0.0.1",
        SPARK_LOCAL_DIRS: folder,
        SPARK_WORKER_DIR: join(folder, "work"),
        SPARK_CONNECT_AUTHENTICATE_TOKEN: token,
      },
    },
  );
  const exited = once(child, "exit");
  const kill = () => {
    try {
      process.kill(-child.pid, "SIGKILL");
    } catch (error) {
      if (error.code !== "ESRCH") throw error;
    }
  };
  const remove = () => {
    kill();
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  process.once("exit", remove);
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));

  let log = "";
  const port = await new Promise((resolve, reject) => {
    child.stderr.setEncoding("utf8").on("data", (text) => {
      log = (log + text).slice(-20_000);
      const started = /Spark Connect server started at: \S*:(\d+)\s/.exec(log);
      if (started) resolve(started[1]);
    });
    exited.then(() => reject(new Error(`Spark did not start:\n${log}`)), reject);
  });
  return {
    address: `sc://127.0.0.1:${port}`,
    url: `sc://127.0.0.1:${port}/;token=${token}`,
    token,
    folder,
    processes: () => inspectGroup(child.pid),
    /** Resolves when the scheduler has handed a task to each executor, counting from now. */
    async executorsAreBusy() {
      log = "";
      const isBusy = (id) => new RegExp(`Starting task .*executor ${id}\\b`).test(log);
      while (!isBusy(0) || !isBusy(1)) await once(child.stderr, "data");
    },
    async stop() {
      kill();
      await exited;
    },
  };
}
