import { expect } from "chai";
import { Views } from "#kernel/runtime/views.js";

describe("live views", () => {
  it("outlast a dragged slider, each of whose results replaces the one before", () => {
    const views = new Views(() => undefined);
    const [table, controls] = [views.add("table"), views.add("controls")];
    const results = Array.from({ length: 1000 }, (_, at) => views.madeBy(controls).add(at));
    const found = [table, controls, ...results.slice(-2)].map((id) => views.find(id));
    expect(found).to.deep.equal(["table", "controls", undefined, 999]);
  });

  it("are forgotten when long unused", () => {
    const views = new Views(() => undefined);
    const [unused, used] = [views.add("unused"), views.add("used")];
    for (let count = 0; count < 1000; count++) views.add(views.find(used));
    expect([views.find(unused), views.find(used)]).to.deep.equal([undefined, "used"]);
  });
});
