import { setImmediate } from "node:timers/promises";
import { expect } from "chai";
import { configureFormatter, getFormatter, resetFormatter, withFormatter } from "fusebook";
import { takePreview } from "#renderers/display.js";
import { renderHtml } from "#renderers/html/index.js";
import { renderText } from "#renderers/text.js";
import { htmlCells, previewOf, tableOf } from "./tables.js";

const preview = previewOf({ name: ["<Mew>", null], speed: [100, 47.5] }, true);
const htmlWith = (settings) => withFormatter(settings, () => renderHtml(preview));

describe("the formatter", () => {
  afterEach(resetFormatter);

  it("is configured from the defaults, changed by assignment, and reset", () => {
    configureFormatter({ maxWidth: 500 });
    configureFormatter({ maxRows: 5 });
    getFormatter().maxHeight = 90;
    expect(getFormatter()).to.include({ maxWidth: 1000, maxRows: 5, minRows: 5, maxHeight: 90 });
    resetFormatter();
    expect(getFormatter()).to.include({ maxRows: 10, minRows: 10, maxHeight: 300 });
  });

  it("keeps a scoped override across awaits, and from everything outside it", async () => {
    configureFormatter({ maxWidth: 500 });
    const inside = withFormatter({ maxRows: 3 }, async () => {
      await setImmediate();
      getFormatter().maxHeight = 90;
      return { ...getFormatter() };
    });
    expect(getFormatter().maxRows).to.equal(10);
    expect(await inside).to.include({ maxRows: 3, maxWidth: 500, maxHeight: 90 });
    withFormatter({}, () => configureFormatter({ maxWidth: 1 }));
    expect(getFormatter()).to.include({ maxWidth: 500, maxHeight: 300 });
  });

  for (const [settings, message] of [
    [{ maxRow: 5 }, /Unknown formatter setting "maxRow". Did you mean maxRows/],
    [{ maxWidth: 0 }, /maxWidth must be a positive integer, but got 0/],
    [{ maxCellLength: "9" }, /maxCellLength must be a positive integer, but got '9'/],
    [{ minRows: 11 }, /minRows \(11\) must not exceed maxRows \(10\)/],
    [{ enableCellExpansion: 1 }, /enableCellExpansion must be true or false/],
    [{ customCss: "</style><script>" }, /customCss must be a string of CSS rules/],
    [{ styleProvider: {} }, /styleProvider must be an object with the methods/],
    [{ typeFormatters: { Float64: String } }, /"Float64". Did you mean Float\?/],
    [{ template: "{{#each rows}}" }, /template must be a valid Handlebars template/],
    [{ useSharedStyles: true }, /useSharedStyles is not offered/],
  ]) {
    it(`refuses a bad ${Object.keys(settings)} by name, and changes nothing`, () => {
      configureFormatter({ maxHeight: 90 });
      expect(() => configureFormatter(settings)).to.throw(message);
      expect(() => Object.assign(getFormatter(), settings)).to.throw(message);
      expect(getFormatter().maxHeight).to.equal(90);
    });
  }

  it("sets the size, the truncation message and folding", () => {
    expect(htmlWith({ maxWidth: 640, maxHeight: 90 })).to.include(
      "max-width:640px;max-width:min(100%,640px);max-height:90px",
    );
    expect(htmlWith({})).to.include("Data truncated.");
    expect(htmlWith({ showTruncationMessage: false })).not.to.include("Data truncated.");
    const open = htmlWith({ maxCellLength: 2, enableCellExpansion: false });
    expect(htmlCells(open)[0]).to.equal("&lt;Mew&gt;");
  });

  it("stops at the memory cap, but not before minRows", async () => {
    const table = tableOf({ text: Array(8).fill("x".repeat(100)) });
    const shown = async (maxMemoryBytes) => {
      configureFormatter({ minRows: 2, maxMemoryBytes });
      const taken = await takePreview(async () => table);
      return [taken.table.numRows, taken.hasMore];
    };
    expect(await shown(1)).to.deep.equal([2, true]);
    expect(await shown(550)).to.deep.equal([5, true]);
    expect(await shown(800)).to.deep.equal([8, false]);
  });

  it("confines custom CSS to the tables that were rendered with it", () => {
    const html = htmlWith({ customCss: "td { color: red }" });
    const [, scope] = /^<div class="fusebook (fb-\w+)/.exec(html);
    expect(html).to.include(`.${scope}{td { color: red }}</style>`);
    expect(htmlWith({ customCss: "td { color: blue }" })).not.to.include(scope);
  });

  it("takes inline styles from a provider", () => {
    const styleProvider = { getCellStyle: () => 'font:1em "A"', getHeaderStyle: () => "color:red" };
    expect(htmlWith({ styleProvider }))
      .to.include('<td style="text-align:left;font:1em &quot;A&quot;">')
      .and.include('<th scope="col" style="text-align:right;color:red">');
  });

  it("formats values by type, and escapes the result", () => {
    getFormatter().registerFormatter("Float", (value) => `<${value.toFixed(2)}`);
    getFormatter().registerFormatter("Null", () => "n/a");
    const shown = htmlCells(renderHtml(preview));
    expect(shown).to.deep.equal(["&lt;Mew&gt;", "&lt;100.00", "n/a", "&lt;47.50"]);
    expect(() => htmlWith({ typeFormatters: { Float: Math.round } })).to.throw(
      /Float must be a string/,
    );
  });

  it("builds cells and headers with the user's functions", async () => {
    getFormatter().setCustomCellBuilder((value, row, column, { html }) =>
      value === null ? undefined : `<td title="${row},${column}"><b>${html}</b></td>`,
    );
    getFormatter().setCustomHeaderBuilder((field, { html }) => `<th>${html} (${field.type})</th>`);
    await expect(preview.table).to.matchTableSnapshot({ format: "html" });
  });

  it("fills in the user's template, escaped", async () => {
    const template = `<ul>
{{#each rows}}<li>{{#each cells}}{{#if isNull}}?{{else}}{{text}}{{/if}};{{/each}}</li>{{/each}}
</ul>{{#each columns}}{{name}}:{{type}} {{/each}}{{#if hasMore}}and more{{/if}}`;
    await expect(htmlWith({ template })).to.matchTableSnapshot();
    expect(htmlWith({ template: "<h3>Title</h3>{{> table}}" })).to.match(/<\/h3><div.*<table>/s);
  });

  it("hands over to a custom formatter, for the forms that it has", () => {
    const [html, text] = [renderHtml(preview), renderText(preview)];
    const formatHtml = ({ table }, standard) => `${table.numRows} rows${standard()}`;
    configureFormatter({ customFormatter: { formatHtml } });
    expect([renderHtml(preview), renderText(preview)]).to.deep.equal([`2 rows${html}`, text]);
    configureFormatter({ customFormatter: { formatText: () => "mine" } });
    expect([renderHtml(preview), renderText(preview)]).to.deep.equal([html, "mine"]);
  });
});
