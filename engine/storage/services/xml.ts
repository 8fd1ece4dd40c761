import { SaxesParser } from "saxes";

/** An element of a service's answer. */
export class Element {
  text = "";
  readonly children: Element[] = [];

  constructor(
    readonly name: string,
    readonly attributes: Readonly<Record<string, string>> = {},
  ) {}

  all(name: string): Element[] {
    return this.children.filter((child) => child.name === name);
  }

  /** The text of the first child of that name, if it has any. */
  get(name: string): string | undefined {
    return this.all(name)[0]?.text || undefined;
  }
}

/** The root element; one without a name if `body` is not XML. */
export function parseXml(body: Buffer): Element {
  const open = [new Element("")];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => {
    open.unshift(new Element(name, attributes));
    open[1].children.push(open[0]);
  });
  parser.on("text", (text) => (open[0].text += text));
  parser.on("closetag", () => open.shift());
  try {
    parser.write(body.toString()).close();
  } catch {
    return new Element("");
  }
  return open[0].children[0];
}

/** For an answer that must be whole, since half a listing would be half a table. */
export function expectXml(body: Buffer, root: string): Element {
  const element = parseXml(body);
  if (element.name === root) return element;
  throw new Error(`the server's answer is not a ${root}. Check the endpoint`);
}
