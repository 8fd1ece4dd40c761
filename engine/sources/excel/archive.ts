import { SaxesParser } from "saxes";
import { unzipEntry, zipEntries, type ZipEntry } from "../compression/zip.js";
import type { InputFile } from "../files/input-file.js";
import { LimitError } from "../limits.js";

// A workbook is a zip archive of XML parts, each of which is streamed through a parser.

/** Elements go by their local names, since writers differ in their prefixes. */
export interface XmlVisitor {
  open(name: string, attributes: Readonly<Record<string, string | undefined>>): void;
  text?(text: string): void;
  close?(name: string): void;
}

const MOST_PART_BYTES = 2 ** 31;
/** A part past the first size may be at most so many times its packed size. Real sheets stay under 50. */
const [FREE_BYTES, MOST_RATIO] = [2 ** 25, 200];

export class Archive {
  private readonly entries: ReadonlyMap<string, ZipEntry>;

  constructor(private readonly file: InputFile) {
    this.entries = new Map(zipEntries(file).map((entry) => [partName(entry.name), entry]));
  }

  has(name: string): boolean {
    return this.entries.has(partName(name));
  }

  parse(name: string, visitor: XmlVisitor): void {
    const local = (tag: string): string => (tag.includes(":") ? tag.split(":")[1] : tag);
    const parser = new SaxesParser({ position: false, xmlns: false });
    parser.on("opentag", (tag) => visitor.open(local(tag.name), tag.attributes));
    parser.on("closetag", (tag) => visitor.close?.(local(tag.name)));
    for (const event of ["text", "cdata"] as const)
      parser.on(event, (text) => visitor.text?.(text));
    let decoder: InstanceType<typeof TextDecoder> | undefined;
    for (const bytes of this.unpack(name)) {
      decoder ??= new TextDecoder({ 255: "utf-16le", 254: "utf-16be" }[bytes[0]] ?? "utf-8");
      parser.write(decoder.decode(bytes, { stream: true }));
    }
    parser.close();
  }

  private unpack(name: string): Iterable<Uint8Array> {
    const entry = this.entries.get(partName(name));
    if (!entry) throw new Error("one of its parts is missing");
    const { size, packedSize } = entry;
    if (size > MOST_PART_BYTES) throw new LimitError("has a part that unpacks to more than 2 GiB");
    if (size > Math.max(FREE_BYTES, packedSize * MOST_RATIO))
      throw new LimitError(`has a part that unpacks to more than ${MOST_RATIO} times its size`);
    return unzipEntry(this.file, entry);
  }
}

function partName(path: string): string {
  return path.replaceAll("\\", "/").replace(/^\//, "").toLowerCase();
}
