import * as arrow from "apache-arrow";
import { expect } from "chai";
import { withFormatter } from "fusebook";
import { renderHtml } from "#renderers/html/index.js";
import { htmlCells, listOf, previewOf, tableOf } from "./tables.js";

const cells = (columns) => htmlCells(renderHtml(previewOf(columns)));

describe("the HTML table", () => {
  it("has types under names, numbers on the right and a visible null", async () => {
    const table = tableOf({
      name: ["Mew", null],
      id: [9007199254740993n, null],
      speed: [90, 47.5],
    });
    await expect(table).to.matchTableSnapshot({ format: "html" });
  });

  it("tells null, an empty string and an empty list from their look-alikes", () => {
    const shown = [
      ...cells({ text: [null, "", "null", '""'] }),
      ...cells({ list: listOf(new arrow.Utf8(), [[], [null], [""], ["null"]]) }),
    ];
    expect(new Set(shown).size).to.equal(8);
    expect(shown[5]).to.equal('[<i class="fb-null">null</i>]');
  });

  it("shows maths, markup and templates as text, in cells, headers and types", async () => {
    const hostile = ["$3 or $4", "<i>&", "{{x}}", '"><script>'];
    const columns = Object.fromEntries(hostile.map((text) => [text, [text]]));
    const html = renderHtml(previewOf({ ...columns, struct: [{ "<img src=x>": 1 }] }));
    expect(html).to.match(/^<div class="[^"]*mathjax_ignore tex2jax_ignore"/);
    expect(html).not.to.match(/<script|<img|<i>/);
    await expect(html).to.matchTableSnapshot();
  });

  it("folds a long value, and keeps its line breaks for when it is opened", () => {
    const [folded] = withFormatter({ maxCellLength: 4 }, () => cells({ text: ["ab\ncdef"] }));
    expect(folded).to.equal(
      '<details><summary><span>ab<i class="fb-code">\\n</i>c<i class="fb-cut">…</i></span>' +
        '</summary><div style="white-space:pre-wrap">ab\ncdef</div></details>',
    );
  });

  it("never folds a number", () => {
    expect(withFormatter({ maxCellLength: 2 }, () => cells({ n: [12345n] }))).to.deep.equal([
      "12345",
    ]);
  });

  it("is the same every time, so each table has its own style and none has a script", () => {
    const [first, second] = [1, 2].map(() => renderHtml(previewOf({ text: ["x".repeat(40)] })));
    expect(second).to.equal(first).and.include("<style>.fusebook{");
    expect(second).not.to.match(/<script| on\w+=| id=/);
  });

  it("stays small for 1,000 columns and for a 10 MB cell", () => {
    const column = arrow.makeVector(new Int32Array(10));
    const columns = Array.from({ length: 1000 }, (_, at) => [`c${at}`, column]);
    const wide = renderHtml(previewOf(Object.fromEntries(columns)));
    expect(wide)
      .to.include(">c0<")
      .and.include(">c999<")
      .and.include("Showing 100 of 1000 columns.");
    expect(wide.length).to.be.below(60_000);
    expect(renderHtml(previewOf({ blob: ["x".repeat(10_000_000)] })).length).to.be.below(6_000);
  });
});
