import { expect, use } from "chai";
import { SessionContext } from "fusebook";
import { tableSnapshots } from "fusebook/testing";

use(tableSnapshots);
const numbers = new SessionContext().fromColumns({ n: [1] });
await expect(numbers).to.matchTableSnapshot({ format: "html" });
await expect(numbers).not.to.matchTable("n\n2", { tolerance: 0.1 });
// @ts-expect-error -- this would pass if the assertions' types were `any`.
await expect(numbers).to.matchTableSnapshot({ format: "pdf" });
