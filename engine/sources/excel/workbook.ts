import { posix } from "node:path";
import { ExecutionError, listNames, PlanError, quote, suggest } from "../../errors.js";
import type { DateSystem } from "../csv/serial-dates.js";
import { wrongFormat } from "../files/failures.js";
import { type InputFile, readUpTo } from "../files/input-file.js";
import { Archive } from "./archive.js";
import { Kind } from "./cells.js";

export interface Sheet {
  readonly name: string;
  readonly part: string;
  readonly isHidden: boolean;
}

/** What a workbook's sheets have in common. */
export interface Workbook {
  readonly archive: Archive;
  readonly sheets: readonly Sheet[];
  readonly dateSystem: DateSystem;
  /** What a number means under each style. */
  readonly styles: readonly Kind[];
  readonly strings: string[];
}

interface Relationship {
  readonly id: string;
  /** The last word of its type, such as `worksheet`. */
  readonly type: string;
  readonly part: string;
}

export function openWorkbook(file: InputFile): Workbook {
  const refuse = (what: string): Error =>
    new ExecutionError(`Cannot read ${file.label} as Excel: it is ${what}. Save it as .xlsx.`);
  const magic = readUpTo(file, 0, 4).toString("latin1");
  if (magic === "\xd0\xcf\x11\xe0") throw refuse("in the older .xls format, or has a password");
  if (magic !== "PK\x03\x04") throw wrongFormat(file, "Excel");
  const archive = new Archive(file);
  const main = relationshipsOf(archive, "").find(({ type }) => type === "officeDocument")?.part;
  if (!main) throw refuse("another kind of zip archive, such as an OpenDocument file");
  if (main.endsWith(".bin")) throw refuse("in the binary .xlsb format");

  const related = relationshipsOf(archive, main);
  const sheets: Sheet[] = [];
  let dateSystem: DateSystem = 1900;
  archive.parse(main, {
    open(name, attributes) {
      if (name === "workbookPr" && /^(1|true)$/.test(attributes.date1904 ?? "")) dateSystem = 1904;
      if (name !== "sheet") return;
      const [, id] = Object.entries(attributes).find(([key]) => key.endsWith(":id")) ?? [];
      const part = related.find((each) => each.id === id && each.type === "worksheet")?.part;
      const isHidden = /hidden/i.test(attributes.state ?? "");
      if (part) sheets.push({ name: unescapeText(attributes.name ?? ""), part, isHidden });
    },
  });
  if (sheets.length === 0) throw refuse("a document without worksheets");
  const partOf = (type: string): string | undefined =>
    related.find((each) => each.type === type && archive.has(each.part))?.part;
  const [styles, strings] = [partOf("styles"), partOf("sharedStrings")];
  return {
    archive,
    sheets,
    dateSystem,
    styles: styles ? readStyles(archive, styles) : [],
    strings: strings ? readStrings(archive, strings) : [],
  };
}

export function chooseSheet({ sheets }: Workbook, wanted: string | number | undefined): Sheet {
  if (wanted === undefined) return sheets.find(({ isHidden }) => !isHidden) ?? sheets[0];
  const isName = typeof wanted === "string";
  const sheet = isName
    ? sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase())
    : sheets[wanted];
  if (sheet) return sheet;
  const names = sheets.map(({ name }) => name);
  const problem = isName
    ? `named ${quote(wanted)}.${suggest(wanted, names)}`
    : `${wanted}, counting from 0.`;
  throw new PlanError(`It has no sheet ${problem} Its sheets are ${listNames(names, 40)}.`);
}

function relationshipsOf(archive: Archive, part: string): Relationship[] {
  const { dir, base } = posix.parse(part);
  const path = posix.join(dir, "_rels", `${base}.rels`);
  const found: Relationship[] = [];
  if (!archive.has(path)) return found;
  archive.parse(path, {
    open(_, { Id: id, Type: type = "", Target: target = "" }) {
      if (id) found.push({ id, type: posix.basename(type), part: posix.resolve("/", dir, target) });
    },
  });
  return found;
}

/** Gathers the runs of a string, less the guides to its pronunciation. */
export class RichText {
  private text = "";
  private isInside = false;
  private isGuide = false;

  open(name: string): void {
    if (name === "rPh") this.isGuide = true;
    this.isInside = (name === "t" || name === "v") && !this.isGuide;
  }

  add(text: string): void {
    if (this.isInside) this.text += text;
  }

  close(name: string): void {
    if (name === "rPh") this.isGuide = false;
    this.isInside = false;
  }

  take(): string {
    const { text } = this;
    this.text = "";
    return text;
  }
}

/** Undoes escapes such as `_x000D_`. The copy lets go of the XML that the text was cut from. */
export function unescapeText(text: string): string {
  const decode = (_: string, code: string): string => String.fromCharCode(parseInt(code, 16));
  return Buffer.from(text.replace(/_x([\da-fA-F]{4})_/g, decode)).toString();
}

function readStrings(archive: Archive, part: string): string[] {
  const [strings, rich]: [string[], RichText] = [[], new RichText()];
  archive.parse(part, {
    open: (name) => rich.open(name),
    text: (text) => rich.add(text),
    close(name) {
      rich.close(name);
      if (name === "si") strings.push(unescapeText(rich.take()));
    },
  });
  return strings;
}

function readStyles(archive: Archive, part: string): Kind[] {
  const codes = new Map<number, string>();
  const formats: number[] = [];
  let list = "";
  archive.parse(part, {
    open(name, { numFmtId, formatCode = "" }) {
      if (/^(numFmts|cellXfs|cellStyleXfs|dxfs)$/.test(name)) list = name;
      if (name === "numFmt" && list === "numFmts") codes.set(Number(numFmtId), formatCode);
      if (name === "xf" && list === "cellXfs") formats.push(Number(numFmtId ?? 0));
    },
  });
  return formats.map((id) => kindOfFormat(codes.get(id) ?? builtInFormat(id)));
}

/** A format of the same kind as a built-in one. Those from 27 to 58 are East Asian, and from 71 Thai. */
function builtInFormat(id: number): string {
  const within = (least: number, most: number): boolean => id >= least && id <= most;
  if (id === 22 || id === 77) return "d h";
  if (id === 46 || id === 79) return "[h]";
  if (within(18, 21) || within(32, 35) || within(45, 47) || within(75, 80)) return "h";
  return within(14, 17) || within(27, 36) || within(50, 58) || within(71, 81) ? "d" : "0";
}

function kindOfFormat(code: string): Kind {
  const [bare] = code.replace(/"[^"]*"|[\\_*]./g, "").split(";");
  if (/\[(h+|m+|s+)\]/i.test(bare)) return Kind.duration;
  const letters = bare.replace(/\[[^\]]*\]|general|am\/pm|a\/p/gi, "").toLowerCase();
  const hasTime = /[hs]/.test(letters);
  // Beside hours or seconds, m is for minutes.
  if (/[dy]|mmm/.test(letters) || (letters.includes("m") && !hasTime))
    return hasTime ? Kind.timestamp : Kind.date;
  return hasTime ? Kind.time : Kind.number;
}
