import * as arrow from "apache-arrow";
import { expect } from "chai";
import fc from "fast-check";
import { withFormatter } from "fusebook";
import stringWidth from "string-width";
import { renderText } from "#renderers/text.js";
import { listOf, previewOf } from "./tables.js";

describe("the text table", () => {
  it("is laid out as DataFusion's", () => {
    const columns = {
      "Type 1": ["Ice", "Fairy", "Ground"],
      "Avg Speed": [90, 47.5, 58.125],
      "Type 2 List": listOf(new arrow.Utf8(), [["Psychic", "Ice"], null, [null, "Rock"]]),
    };
    expect(renderText(previewOf(columns, true)).split("\n")).to.deep.equal([
      "DataFrame()",
      "+--------+-----------+----------------+",
      "| Type 1 | Avg Speed | Type 2 List    |",
      "+--------+-----------+----------------+",
      "| Ice    | 90.0      | [Psychic, Ice] |",
      "| Fairy  | 47.5      |                |",
      "| Ground | 58.125    | [, Rock]       |",
      "+--------+-----------+----------------+",
      "Data truncated.",
    ]);
  });

  it("stays aligned around control codes, CJK and emoji", async () => {
    const values = [
      "a\nb",
      "a\tb",
      "\x1b[31mred",
      "\x9b2J",
      "\u202eflip",
      "日本語",
      "👩‍🔬",
      "e\u0301",
    ];
    await expect(renderText(previewOf({ "head\r\ner": values }))).to.matchTableSnapshot();
  });

  it("keeps its frame and emits no control code, whatever the text", () => {
    const text = fc.oneof(fc.string({ unit: "binary-ascii" }), fc.string({ unit: "grapheme" }));
    const framed = fc.property(fc.array(text, { minLength: 1, maxLength: 4 }), (values) => {
      const lines = renderText(previewOf({ values })).split("\n").slice(1);
      expect(lines).to.have.length(values.length + 4);
      expect(lines.join("")).not.to.match(/\p{Cc}/u);
      expect(new Set(lines.map((line) => stringWidth(line))).size).to.equal(1);
    });
    fc.assert(framed, { seed: 1, numRuns: 100 });
  });

  it("shows the two ends of a wide table, and says so", async () => {
    const preview = previewOf({ a: [1], b: [2], c: [3], d: [4], e: [5] });
    const text = withFormatter({ maxColumns: 3 }, () => renderText(preview));
    await expect(text).to.matchTableSnapshot();
  });

  it("cuts a 10 MB cell short", () => {
    const [, , , , row] = renderText(previewOf({ blob: ["x".repeat(10_000_000)] })).split("\n");
    expect(row).to.equal(`| ${"x".repeat(2000)}… |`);
  });
});
