import * as arrow from "apache-arrow";
import { expect } from "chai";
import fc from "fast-check";
import { drawGrid, gridOf } from "#kernel/testing/grid.js";
import { listOf, numbered, tableOf } from "../../renderers/tables.js";

const speeds = tableOf({ name: ["Ice", "Fairy", "Bug"], speed: [90, 47.5, null] });

/** The lines that explain why a table does not match a literal. */
async function differences(table, literal, options) {
  const error = await expect(table)
    .to.matchTable(literal, options)
    .catch((error) => error);
  return error?.message.split("\n  ").slice(1) ?? [];
}

describe("matchTable", () => {
  it("reads a pasted text table, one with types, Markdown, and bare rows", async () => {
    const rows = "| Ice | 90.0 |\n| Fairy | 47.5 |\n| Bug | |";
    for (const literal of [
      `DataFrame()\n+---+\n| name | speed |\n+---+\n${rows}\n+---+`,
      `+---+\n| name | speed |\n| Utf8 | Float64 |\n+---+\n${rows}\n+---+`,
      `| name | speed |\n|:---|---:|\n${rows}`,
      `\n    | name | speed |\r\n${rows}\n  `,
    ]) {
      await expect(speeds).to.matchTable(literal);
    }
    await expect(numbered(0)).to.matchTable("+---+\n| n |\n| Int32 |\n+---+\n+---+");
    await expect(Promise.resolve(numbered(1).batches)).to.matchTable("| n |\n| 0 |");
    await expect(numbered(1)).not.to.matchTable("| n |\n| 1 |");
  });

  it("names the cell that changed, and the rows that came or went", async () => {
    const header = "| name | speed |\n";
    expect(await differences(speeds, `${header}|Ice|90.0|\n|Fairy|48.0|\n|Bug|1.0|`)).to.deep.equal(
      [
        "row 2, column speed: expected 48.0, got 47.5",
        "row 3, column speed: expected 1.0, got a null",
      ],
    );
    expect(await differences(speeds, `${header}|Fairy|47.5|\n|Bug||\n|Rock|2.0|`)).to.deep.equal([
      "row 1 is extra: | Ice | 90.0 |",
      "expected row 3 is missing: | Rock | 2.0 |",
    ]);
  });

  it("gives each difference once in the stack, which is what mocha prints", async () => {
    const { stack } = await expect(numbered(1))
      .to.matchTable("| n |\n| 7 |")
      .catch((error) => error);
    expect(stack.match(/expected 7, got 0/g)).to.have.length(1);
    expect(stack).to.include("match-table.test.js");
  });

  it("names a changed column or type", async () => {
    expect(await differences(numbered(0), "| m |")).to.deep.equal([
      "columns: expected | m |, got | n |",
    ]);
    expect(await differences(numbered(1), "| n |\n| Utf8 |\n+---+\n| 0 |")).to.deep.equal([
      "type of column n: expected Utf8, got Int32",
    ]);
  });

  it("ignores row order on request, but counts repeated rows", async () => {
    const table = tableOf({ k: ["a", "b", "a"] });
    await expect(table).to.matchTable("|k|\n|a|\n|a|\n|b|", { ignoreRowOrder: true });
    await expect(table).not.to.matchTable("|k|\n|a|\n|b|\n|b|", { ignoreRowOrder: true });
    expect((await differences(table, "|k|\n|a|\n|a|\n|b|"))[0]).to.include("in another order");
  });

  it("allows a tolerance for floats alone, nested ones too", async () => {
    const table = tableOf({
      x: [0.1 + 0.2, NaN, 1e12 + 1],
      list: listOf(new arrow.Float64(), [[1 / 3], [], [-Infinity]]),
    });
    const literal = "| x | list |\n| 0.3 | [0.333333] |\n| NaN | [] |\n| 1e12 | [-inf] |";
    await expect(table).to.matchTable(literal, { tolerance: 1e-6 });
    await expect(table).not.to.matchTable(literal, { tolerance: 1e-8 });
    await expect(table).not.to.matchTable(literal);
    for (const column of [[100n], ["100"], [NaN]]) {
      await expect(tableOf({ column })).not.to.matchTable("| column |\n| 101 |", {
        tolerance: 0.5,
      });
    }
  });

  it("finds a pairing under a tolerance when the first choice would block it", async () => {
    const options = { ignoreRowOrder: true, tolerance: 0.15 };
    await expect(tableOf({ x: [0.2, 0.1] })).to.matchTable("|x|\n|0.2|\n|0.3|", options);
  });

  it("writes different values differently, in a form that it reads back", async () => {
    const pieces = fc.constantFrom(
      "",
      " ",
      "|",
      '"',
      "\\",
      "n",
      "\n",
      "null",
      ", ",
      "[",
      "]",
      "+",
      "a",
    );
    const text = fc.option(fc.array(pieces, { maxLength: 3 }).map((parts) => parts.join("")));
    const rows = fc.sample(fc.tuple(text, fc.array(text, { maxLength: 2 })), {
      seed: 1,
      numRuns: 500,
    });
    const columns = [rows.map(([alone]) => alone), rows.map(([, list]) => list)];
    const table = tableOf({ "a|b": columns[0], "": listOf(new arrow.Utf8(), columns[1]) });
    const grid = gridOf(table);
    columns.forEach((values, at) => {
      const written = new Set(grid.rows.map((row) => row[at].map(({ text }) => text).join("")));
      expect(written.size).to.equal(new Set(values.map((value) => JSON.stringify(value))).size);
    });
    await expect(table).to.matchTable(drawGrid(grid));
  });

  it("compares past the preview, and fails past its cap", async () => {
    const literal = `|n|\n${Array.from({ length: 1001 }, (_, row) => `|${row}|`).join("\n")}`;
    await expect(numbered(1001)).to.matchTable(literal, { maxRows: 1001 });
    expect(await differences(numbered(1000), literal)).to.deep.equal([
      "expected row 1001 is missing: | 1000 |",
    ]);
    const error = await expect(numbered(1001)).to.matchTable(literal).catch(String);
    expect(error).to.match(/more than 1000 rows.*maxRows/);
  });

  it("refuses what it cannot honour", async () => {
    const failure = (value, ...args) =>
      expect(value)
        .to.matchTable(...args)
        .catch(String);
    expect(() => failure(speeds, "", { ignoreOrder: true })).to.throw(
      /Did you mean ignoreRowOrder/,
    );
    expect(await failure([{ a: 1 }], "|a|")).to.match(/Expected a DataFrame/);
    expect(await failure("text", "text", { tolerance: 1 })).to.match(/tolerance cannot apply/);
    expect(await failure(speeds, "|a|b|\n|1|")).to.match(/2 columns, but the row \| 1 \| has 1/);
    expect(await failure(speeds, "|a|\nData truncated.")).to.match(/whole result is compared/);
    expect(() => expect(speeds).not.to.matchTableSnapshot()).to.throw(/cannot be negated/);
    const html = { format: "html", tolerance: 1 };
    expect(() => expect(speeds).to.matchTableSnapshot(html)).to.throw(/cannot apply to HTML/);
  });
});
