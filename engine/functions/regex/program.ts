import type { CharacterClass } from "../../text/unicode.js";
import { ASSERTIONS, type ClassNode, type Regex, type RegexNode, wordClass } from "./syntax.js";

// Compiles a pattern for wasm/assembly/text/regex-search.ts: a header, the instructions, and their
// tables. An address counts bytes from the header's start.

const [MATCH, LITERAL, CLASS, STAR, SPLIT, JUMP, SAVE, ASSERT] = [0, 1, 2, 3, 4, 5, 6, 7];
const HEADER_BYTES = 48;
const INSTRUCTION_BYTES = 16;
const MAX_INSTRUCTIONS = 2000;
/** Bytes from here on start a character beyond ASCII. */
const FIRST_LEAD = 0xc0;

/** An operand that is bytes stands for their address. */
type Operand = number | Uint8Array;

export interface Program {
  readonly bytes: Uint8Array;
  readonly classes: readonly CharacterClass[];
}

/** Without `captures`, only the whole match is found. Undefined if the program would be too long. */
export function compileRegex({ root, groups }: Regex, captures: boolean): Program | undefined {
  if (lengthOf(root) > MAX_INSTRUCTIONS) return undefined;
  const compiler = new Compiler(captures);
  compiler.emit(root, anyStart());
  compiler.code.push([MATCH]);

  const parts = partsOf(root);
  const [head] = parts;
  const literals = parts.filter((part) => part.kind === "literal");
  const longest = literals.reduce((a, b) => (b.text.length > a.length ? b.text : a), "");
  const isPrefix = head?.kind === "literal" && head.text.length >= Math.min(longest.length, 3);
  const needle = Buffer.from(isPrefix ? head.text : longest);
  const isAnchored = head?.kind === "assertion" && head.which === "textStart";
  const hasLeadingRun =
    head?.kind === "repeat" && head.most === Infinity && head.body.kind === "class";
  const header = [
    compiler.choices,
    captures ? groups.length : 1,
    +isAnchored,
    firstBytes(root, anyStart()),
    needle,
    needle.length,
    +isPrefix,
    hasLeadingRun ? tableOf(head.body) : 0,
    HEADER_BYTES,
  ];
  return { bytes: link(header, compiler.code), classes: [...compiler.classes] };
}

/** What every match is made of, one after another. */
export function partsOf(node: RegexNode): RegexNode[] {
  if (node.kind === "group") return partsOf(node.body);
  return node.kind === "sequence" ? node.parts.flatMap(partsOf) : [node];
}

/** At least the number of its instructions. */
function lengthOf(node: RegexNode): number {
  if ("parts" in node) return node.parts.reduce((sum, part) => sum + lengthOf(part) + 2, 0);
  if (node.kind === "group") return lengthOf(node.body) + 2;
  if (node.kind !== "repeat") return 1;
  return (lengthOf(node.body) + 2) * (node.most === Infinity ? node.least + 1 : node.most);
}

class Compiler {
  readonly code: Operand[][] = [];
  readonly classes = new Set<CharacterClass>();
  choices = 0;

  constructor(private readonly captures: boolean) {}

  private get here(): number {
    return HEADER_BYTES + this.code.length * INSTRUCTION_BYTES;
  }

  /** `follow` has the bytes that can come next in a match. */
  emit(node: RegexNode, follow: Uint8Array): void {
    const { code } = this;
    switch (node.kind) {
      case "literal":
        code.push([LITERAL, Buffer.from(node.text), Buffer.byteLength(node.text)]);
        break;
      case "class":
        code.push([CLASS, this.use(node)]);
        break;
      case "assertion":
        code.push([
          ASSERT,
          ASSERTIONS.indexOf(node.which),
          /ord$/.test(node.which) ? this.use(wordClass()) : 0,
        ]);
        break;
      case "group":
        if (this.captures) code.push([SAVE, 2 * node.number]);
        this.emit(node.body, follow);
        if (this.captures) code.push([SAVE, 2 * node.number + 1]);
        break;
      case "sequence": {
        const follows = [follow];
        for (const part of node.parts.toReversed()) follows.unshift(firstBytes(part, follows[0]));
        node.parts.forEach((part, k) => this.emit(part, follows[k + 1]));
        break;
      }
      case "choice": {
        const jumps = node.parts.slice(0, -1).map((part) => {
          const settle = this.split(true);
          this.emit(part, follow);
          const jump = [JUMP];
          code.push(jump);
          settle();
          return jump;
        });
        this.emit(node.parts[node.parts.length - 1], follow);
        for (const jump of jumps) jump.push(this.here);
        break;
      }
      case "repeat":
        this.emitRepeat(node, follow);
    }
  }

  private emitRepeat(
    { body, least, most, greedy }: Extract<RegexNode, { kind: "repeat" }>,
    follow: Uint8Array,
  ): void {
    const again = union(follow, firstBytes(body, follow));
    for (let k = 0; k < least; k++) this.emit(body, again);
    if (most === Infinity && greedy && body.kind === "class") {
      this.code.push([STAR, this.use(body), this.choices++, follow]);
      return;
    }
    const loop = this.here;
    const exits = Array.from({ length: most === Infinity ? 1 : most - least }, () => {
      const settle = this.split(greedy);
      this.emit(body, again);
      return settle;
    });
    if (most === Infinity) this.code.push([JUMP, loop]);
    for (const settle of exits) settle();
  }

  private use(node: ClassNode): Uint8Array {
    this.classes.add(node.members);
    return tableOf(node);
  }

  /** A choice between what follows it and a later place, which is where the result is called. */
  private split(prefersNext: boolean): () => void {
    const instruction = [SPLIT, 0, this.choices++, 0];
    this.code.push(instruction);
    instruction[prefersNext ? 1 : 3] = this.here;
    return () => (instruction[prefersNext ? 3 : 1] = this.here);
  }
}

const tables = new WeakMap<ClassNode, Uint8Array>();

/** For each byte 0 for no, 1 for yes or 2 to ask, and then the question. */
export function tableOf(node: ClassNode): Uint8Array {
  let table = tables.get(node);
  if (!table) {
    const { members, question } = node.members;
    const beyond = node.beyondAscii === undefined ? 2 : +node.beyondAscii;
    table = new Uint8Array(260).map((_, byte) =>
      byte < 0x80 ? +members.test(String.fromCharCode(byte)) : beyond,
    );
    new DataView(table.buffer).setUint32(256, question, true);
    tables.set(node, table);
  }
  return table;
}

/** 1 for each byte that can start a character. */
function anyStart(): Uint8Array {
  return new Uint8Array(256).fill(1).fill(0, 0x80, FIRST_LEAD);
}

function union(a: Uint8Array, b: Uint8Array): Uint8Array {
  return a.map((flag, byte) => flag | b[byte]);
}

/** 1 for each byte that can start a match of `node` and then of what begins with `follow`. */
function firstBytes(node: RegexNode, follow: Uint8Array): Uint8Array {
  switch (node.kind) {
    case "literal": {
      const [first] = Buffer.from(node.text);
      return new Uint8Array(256).fill(1, first, first + 1);
    }
    case "class": {
      const table = tableOf(node);
      return anyStart().map((flag, byte) => (table[byte] ? flag : 0));
    }
    case "assertion":
      return node.which === "textEnd" ? new Uint8Array(256) : follow;
    case "group":
      return firstBytes(node.body, follow);
    case "sequence":
      return node.parts.reduceRight((after: Uint8Array, part) => firstBytes(part, after), follow);
    case "choice":
      return node.parts.map((part) => firstBytes(part, follow)).reduce(union);
    case "repeat": {
      const first = firstBytes(node.body, follow);
      return node.least === 0 ? union(first, follow) : first;
    }
  }
}

function link(header: readonly Operand[], code: readonly Operand[][]): Uint8Array {
  const words = new Uint32Array((HEADER_BYTES + code.length * INSTRUCTION_BYTES) / 4);
  const addresses = new Map<Uint8Array, number>();
  let size = words.byteLength;
  const resolve = (operand: Operand): number => {
    if (typeof operand === "number") return operand;
    if (!addresses.has(operand)) {
      addresses.set(operand, size);
      size += operand.length;
    }
    return addresses.get(operand) as number;
  };
  words.set(header.map(resolve));
  code.forEach((instruction, k) =>
    words.set(instruction.map(resolve), (HEADER_BYTES + k * INSTRUCTION_BYTES) / 4),
  );
  return Buffer.concat([new Uint8Array(words.buffer), ...addresses.keys()]);
}
