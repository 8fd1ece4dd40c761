import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect } from "chai";

describe("examples/ecosystem", () => {
  it("takes a frame to each library and back", () => {
    const example = join(import.meta.dirname, "../../examples/ecosystem/round-trip.js");
    // It fails if a library's rows differ from the engine's own.
    const output = execFileSync(process.execPath, [example], { encoding: "utf8" });
    expect(output.match(/^\w+(?=: DataFrame)/gm)).to.eql(["Polars", "DuckDB", "Arquero"]);
    expect(output).to.match(/9007199254740993 \| Zoë +\| 2\.5 .*\| \[1, 2\] \| 5\.0/);
  });
});
