import * as suites from "../suites/index.js";
import { nodePeer } from "../workspace.js";
import { job, serve } from "./serve.js";

const arquero = nodePeer("arquero");
let table;

await serve({
  holds: "JavaScript strings",
  async load() {
    table = await arquero.loadCSV(job.loaded.x);
  },
  run: ({ name }) => suites[job.suite].queries[name].arquero(table, arquero).reify(),
  toArrowStream: (answer) => [answer.toArrowIPC({ format: "stream" })],
});
