// Gives every test of this project matchTable and matchTableSnapshot. See .mocharc.json.
import { use } from "chai";
import { tableSnapshots } from "fusebook/testing";

use(tableSnapshots);
export { mochaHooks } from "fusebook/testing";
