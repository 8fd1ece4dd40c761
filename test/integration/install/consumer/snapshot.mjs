import { expect } from "chai";
import { SessionContext } from "fusebook";

it("has the number", async () => {
  const numbers = new SessionContext().fromColumns({ n: [Number(process.env.NUMBER)] });
  await expect(numbers).to.matchTableSnapshot();
});
