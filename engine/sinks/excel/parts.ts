// The parts of a workbook that are the same whatever its rows.

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const SPREADSHEET = "application/vnd.openxmlformats-officedocument.spreadsheetml";

export const SHEET_PART = "xl/worksheets/sheet1.xml";

const FORMAT_CODES = ["yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss", "hh:mm:ss", "[h]:mm:ss"];
const FIRST_OWN_FORMAT = 164;

/** Positions in the list of cell formats. `quoted` keeps `=1+1` as text even once it is edited. */
export const STYLE = { header: 1, quoted: 2, date: 3, timestamp: 4, time: 5, duration: 6 } as const;

export function fixedParts(sheetName: string): [name: string, xml: string][] {
  const override = (part: string, type: string): string =>
    `<Override PartName="/${part}" ContentType="${SPREADSHEET}.${type}+xml"/>`;
  const parts = {
    "[Content_Types].xml": [
      `<Types xmlns="${SCHEMAS}/package/2006/content-types">`,
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
      '<Default Extension="xml" ContentType="application/xml"/>',
      override("xl/workbook.xml", "sheet.main"),
      override(SHEET_PART, "worksheet"),
      override("xl/styles.xml", "styles"),
      "</Types>",
    ],
    "_rels/.rels": relationships({ officeDocument: "xl/workbook.xml" }),
    "xl/workbook.xml": [
      `<workbook ${MAIN} xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews>`,
      `<sheets><sheet name="${escapeText(sheetName)}" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    ],
    "xl/_rels/workbook.xml.rels": relationships({
      worksheet: "worksheets/sheet1.xml",
      styles: "styles.xml",
    }),
    "xl/styles.xml": styles(),
  };
  return Object.entries(parts).map(([name, pieces]) => [name, DECLARATION + pieces.join("")]);
}

/** Up to the first row. A header stays in view as the rows scroll. */
export function sheetStart(widths: readonly number[], hasHeader: boolean): string {
  const pane = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>';
  const columns = widths.map(
    (width, k) => `<col min="${k + 1}" max="${k + 1}" width="${width}" customWidth="1"/>`,
  );
  const view = `<sheetViews><sheetView workbookViewId="0">${hasHeader ? pane : ""}</sheetView></sheetViews>`;
  return `${DECLARATION}<worksheet ${MAIN}>${view}<cols>${columns.join("")}</cols><sheetData>`;
}

export const SHEET_END = "</sheetData></worksheet>";

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\r": "&#13;",
};

/** What XML cannot hold is spelled as `_x0001_`, so text that looks like that is escaped too. */
export function escapeText(text: string): string {
  return text.replace(
    /[&<>"]|[^\t\n -\ufffd]|_(?=x[\da-fA-F]{4})/g,
    (char) =>
      ENTITIES[char] ?? `_x${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`,
  );
}

function relationships(targets: Readonly<Record<string, string>>): string[] {
  const items = Object.entries(targets).map(
    ([type, target], k) =>
      `<Relationship Id="rId${k + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
  );
  return [
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">`,
    ...items,
    "</Relationships>",
  ];
}

function styles(): string[] {
  const list = (name: string, items: readonly string[]): string =>
    `<${name} count="${items.length}">${items.join("")}</${name}>`;
  const xf = (format: number, font: number, more: string): string =>
    `<xf numFmtId="${format}" fontId="${font}" fillId="0" borderId="0" ${more}/>`;
  const font = (weight: string): string =>
    `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`;
  const fill = (pattern: string): string => `<fill><patternFill patternType="${pattern}"/></fill>`;
  return [
    `<styleSheet ${MAIN}>`,
    list(
      "numFmts",
      FORMAT_CODES.map(
        (code, k) => `<numFmt numFmtId="${FIRST_OWN_FORMAT + k}" formatCode="${code}"/>`,
      ),
    ),
    list("fonts", [font(""), font("<b/>")]),
    list("fills", [fill("none"), fill("gray125")]),
    list("borders", ["<border><left/><right/><top/><bottom/><diagonal/></border>"]),
    list("cellStyleXfs", [xf(0, 0, "")]),
    list("cellXfs", [
      xf(0, 0, 'xfId="0"'),
      xf(0, 1, 'xfId="0" applyFont="1" quotePrefix="1"'),
      xf(0, 0, 'xfId="0" quotePrefix="1"'),
      ...FORMAT_CODES.map((_, k) => xf(FIRST_OWN_FORMAT + k, 0, 'xfId="0" applyNumberFormat="1"')),
    ]),
    list("cellStyles", ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
    "</styleSheet>",
  ];
}
