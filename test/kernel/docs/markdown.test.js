import { expect } from "chai";
import fc from "fast-check";
import { MarkdownFile } from "#kernel/docs/markdown.js";

/** In these texts ''' stands for three backticks. */
const md = (...lines) => lines.join("\n").replaceAll("'''", "```");

const value = (text) => [{ kind: "value", data: { "text/plain": text } }];
const printed = (text) => [{ kind: "stream", name: "stdout", text }];

/** The text after its cells have given these outputs; by default each gives its code as its value. */
function regenerated(text, outputsOf = value) {
  const file = new MarkdownFile("a.md", text);
  const results = file.cells.map((cell, i) => [
    cell,
    { count: i + 1, outputs: outputsOf(cell.code) },
  ]);
  return file.withResults(new Map(results));
}

function expectRewrite(before, after, outputsOf) {
  expect(regenerated(before, outputsOf)).to.equal(after);
  expect(regenerated(after, outputsOf), "a second run").to.equal(after);
}

describe("docs: Markdown", () => {
  const cell = ["'''ts run", "1", "'''"];
  const output = ["'''output", "Out[1]: 1", "'''"];

  it("makes, replaces and removes the output below a fence", () => {
    const fresh = md(...cell, "", ...output, "", "text", "");
    expectRewrite(md(...cell, "", "text", ""), fresh);
    expectRewrite(fresh.replace("Out[1]: 1", "old\nlines"), fresh);
    expectRewrite(fresh, md(...cell, "", "text", ""), () => []);
  });

  it("keeps a byte order mark, CRLF, and the lack of a last line break", () => {
    const windows = (text) => "\ufeff" + text.replaceAll("\n", "\r\n");
    expectRewrite(windows(md(...cell)), windows(md(...cell, "", ...output)));
    expectRewrite(windows(md(...cell, "", ...output)), windows(md(...cell)), () => []);
  });

  it("follows a fence into lists and quotations", () => {
    const before = md("1. > '''ts run", "   > a", "   >", "   > b", "   > '''", "2. next");
    const added = ["   > '''output", "   > Out[1]:", "   > a", "   >", "   > b", "   > '''"];
    expectRewrite(before, before.replace("2. next", md(...added, "2. next")));
  });

  it("runs no other fence: plain, quoted in a longer fence, commented out or in front matter", () => {
    const text = md(
      ...["---", "example: |", "  '''ts run", "  1", "  '''", "---", ""],
      ...["'''ts", "1", "'''", "'''sh run", "1", "'''", "", "`'''md", ...cell, "`'''", ""],
      ...["<!--", ...cell, "-->", "", "    '''ts run", "", ...output],
    );
    expect(new MarkdownFile("a.md", text).cells).to.deep.equal([]);
    expectRewrite(text, text);
  });

  it("leaves an output fence that text separates from the cell", () => {
    expectRewrite(md(...cell, "so:", ...output), md(...cell, "", ...output, "so:", ...output));
  });

  it("lengthens the fence around output that has backticks", () => {
    const after = md(...cell, "", "`'''output", "'''", "`'''");
    expectRewrite(md(...cell), after, () => printed("```\n"));
  });

  it("writes what a terminal would show", () => {
    const outputs = () => printed("\x1b[31mred\x1b[0m\r\n10%\r100%\n\0\tend");
    const after = md(...cell, "", "'''output", "red", "100%", "\\x00\tend", "'''");
    expectRewrite(md(...cell), after, outputs);
  });

  it("finds hidden set-up, in a comment too, and gives it no output", () => {
    const text = md("text", "", "<!-- set-up", "'''ts run hidden timeout=2", "a", "'''", "-->");
    const [found] = new MarkdownFile("a.md", text).cells;
    expect(found).to.include({ code: "a", line: 5, hidden: true, timeoutSeconds: 2 });
    expectRewrite(text, text);
  });

  it("writes HTML as one block, which a later run without the option replaces", () => {
    const outputs = () => [{ kind: "value", data: { "text/html": "<pre>a\n\nb</pre>" } }];
    const html = [
      '<div class="fusebook-output">',
      "<pre>a&#10;",
      "b</pre>",
      "</div><!-- output -->",
    ];
    const after = md("'''ts run html", "1", "'''", "", ...html, "", "text");
    expectRewrite(md("'''ts run html", "1", "'''", "text"), after, outputs);
    expectRewrite(after.replace("run html", "run"), md(...cell, "", ...output, "", "text"));
  });

  it("regenerates a transcript in place, and numbers it", () => {
    const before = ["In [7]: a(", "   ...:", "   ...:   b)", "Out[7]: old", "In [ ]: c", "junk"];
    const after = [
      ...["In [1]: a(", "   ...:", "   ...:   b)", "Out[1]:", "a(", "", "  b)", ""],
      ...["In [2]: c", "Out[2]: c"],
    ];
    expectRewrite(md("'''ts ipython", ...before, "'''"), md("'''ts ipython", ...after, "'''"));
  });

  it("refuses a transcript whose output would be read as code", () => {
    const text = md("'''ts ipython", "In [1]: 1", "'''");
    expect(() => regenerated(text, () => printed("In [2]: 2\n"))).to.throw("looks like a prompt");
  });

  it("reports every malformed fence with its line", () => {
    const text = md(
      ...["'''ts run eror", "'''", "'''ts run timeout=0", "'''", "'''ts ipython", "1", "'''"],
      ...[...cell, "'''output", "never closed"],
    );
    expect(() => new MarkdownFile("a.md", text)).to.throw(
      /^a.md:1: .*no option "eror".*\na.md:3: "timeout=0".*\na.md:11: .*never closed.*\na.md:5: .*prompt/,
    );
    expect(() => new MarkdownFile("a.md", "```ts run\n1\n")).to.throw(
      "a.md:1: This fence is never",
    );
  });

  it("is stable and reversible for any output, in any container", () => {
    const pieces = ["```", "````", "~~~", "\n", "\r", " ", "\t", "x", ">", "- ", "<!--", "\u2028"];
    const anyText = fc
      .array(fc.constantFrom(...pieces), { minLength: 1 })
      .map((all) => all.join(""));
    const margins = fc.constantFrom(
      ["", ""],
      ["- ", "  "],
      ["> ", "> "],
      [">", ">"],
      ["1.\t", "\t"],
    );
    const property = fc.property(anyText, margins, (text, [first, rest]) => {
      const before = md(first + cell[0], rest + cell[1], rest + cell[2], "", "end", "");
      const after = regenerated(before, () => printed(text));
      expect(regenerated(after, () => printed(text))).to.equal(after);
      expect(regenerated(after, () => [])).to.equal(before);
    });
    fc.assert(property, { seed: 4, numRuns: 300 });
  });

  it("runs a fence in an admonition or a tab, with or without a blank line", () => {
    const indented = (lines) => lines.map((line) => `    ${line}`);
    for (const heading of [["!!! note"], ['??? tip "More"', ""], ['=== "Tab"', ""]]) {
      const before = md(...heading, ...indented(cell), "", "text");
      expectRewrite(before, md(...heading, ...indented([...cell, ...output]), "", "text"));
    }
  });

  it("runs a fence whatever a site generator's attributes, and their order", () => {
    for (const info of ['ts run title="a b.ts"', 'ts title="x" run {1,3}', "TS run", "{.ts run}"]) {
      expect(new MarkdownFile("a.md", md(`'''${info}`, "1", "'''")).cells, info).to.have.length(1);
    }
    expect(new MarkdownFile("a.md", md("'''ts title=\"run it\"", "1", "'''")).cells).to.deep.equal(
      [],
    );
  });

  it("finds the output past a comment, which stays", () => {
    const above = [...cell, "", "<!-- prettier-ignore -->"];
    expectRewrite(md(...above, "'''output", "old", "'''"), md(...above, ...output));
    expectRewrite(md(...above, ...output, ""), md(...above, ""), () => []);
  });

  for (const [name, text, message] of [
    ["straight after HTML", md("<details><summary>a</summary>", ...cell), "2: .*a blank line"],
    ["indented under a tag", md("<Tab>", "", "    " + cell[0], "    1"), "3: .*not be run"],
    ["indented too far in a list", md("- a", "", "      " + cell[0]), "3: .*not be run"],
    ["indented under a paragraph", md("a", "    " + cell[0]), "2: .*not be run"],
    ["in JavaScript", md("'''js run", "1", "'''"), "1: Only TypeScript"],
    ["in SQL", md("'''sql run", "1", "'''"), "1: .*%%sql"],
  ]) {
    it(`reports a fence ${name}, with its line`, () => {
      expect(() => new MarkdownFile("a.md", text)).to.throw(new RegExp(`^a.md:${message}`));
    });
  }
});
