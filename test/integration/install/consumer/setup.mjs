import { use } from "chai";
import { tableSnapshots } from "fusebook/testing";

use(tableSnapshots);
export { mochaHooks } from "fusebook/testing";
