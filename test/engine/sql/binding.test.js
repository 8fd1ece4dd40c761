import { execFileSync } from "node:child_process";
import { expect } from "chai";

// In a process of its own, because the package's glue detaches buffers.
const SCRIPT = `
import { bindParser, directBinding } from "#engine/sql/syntax/binding.js";
const outcome = (parse, sql) => { try { return parse("generic", sql); } catch (error) { return { error }; } };
let direct;
const chosen = bindParser((bytes) => (direct = directBinding(bytes)));
const broken = [() => { throw new TypeError("a missing export"); }, () => () => "[]"];
const parsers = [chosen, ...broken.map((binding) => bindParser(binding))];
const texts = ["SELECT 'ü😀', 1.5 FROM t WHERE a IN (1, 2)", "SELECT FROM FROM ü", "SELECT 'open"];
const outcomes = parsers.map((parse) => texts.map((sql) => outcome(parse, sql)));
console.log(JSON.stringify({ isDirect: chosen === direct, outcomes }));
`;

describe("the SQL parser's binding", () => {
  it("is direct, agrees with the package's glue, and gives way to that when broken", () => {
    const output = execFileSync(process.execPath, ["--input-type=module", "-e", SCRIPT]);
    const { isDirect, outcomes } = JSON.parse(output);
    expect(isDirect, "the direct binding suits this version of the package").to.equal(true);
    expect(outcomes[0][0]).to.include("ü😀");
    expect(outcomes[0][2].error).to.include("Unterminated");
    expect(outcomes[1]).to.deep.equal(outcomes[0]);
    expect(outcomes[2]).to.deep.equal(outcomes[0]);
  });
});
