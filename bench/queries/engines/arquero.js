import { createRequire } from "node:module";
import { join } from "node:path";
import * as suites from "../suites/index.js";
import { workspace } from "../workspace.js";
import { job, measure } from "./measure.js";

const arquero = createRequire(join(workspace, "package.json"))("arquero");
const table = await arquero.loadCSV(job.tables.x);

await measure(
  ({ name }) => suites[job.suite].queries[name].arquero(table, arquero).reify(),
  (answer) => [answer.toArrowIPC({ format: "stream" })],
);
