import { type CharacterClass, characterClass } from "../../text/unicode.js";

// Reads the everyday part of the syntax of Rust's regex crate. Anything else, and anything that may
// be a mistake, is left to the crate itself.

/** In the order of `Assertion` in wasm/assembly/text/regex-search.ts. */
export const ASSERTIONS = [
  "textStart",
  "textEnd",
  "lineStart",
  "lineEnd",
  "word",
  "notWord",
] as const;

export interface ClassNode {
  readonly kind: "class";
  readonly members: CharacterClass;
  /** Whether it has all the characters beyond ASCII, or none; undefined if it has some. */
  readonly beyondAscii: boolean | undefined;
}

export type RegexNode =
  | ClassNode
  | Readonly<{ kind: "literal"; text: string }>
  | Readonly<{ kind: "assertion"; which: (typeof ASSERTIONS)[number] }>
  | Readonly<{ kind: "sequence" | "choice"; parts: readonly RegexNode[] }>
  | Readonly<{ kind: "group"; number: number; body: RegexNode }>
  | Readonly<{ kind: "repeat"; body: RegexNode; least: number; most: number; greedy: boolean }>;

export interface Regex {
  readonly root: RegexNode;
  /** Each group's name, if it has one. Group 0 is the whole match. */
  readonly groups: readonly (string | undefined)[];
}

const MAX_LENGTH = 2000;
const MAX_DEPTH = 40;
const MAX_GROUPS = 100;

const WORD = String.raw`\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}`;
/** As items of a class in JavaScript's syntax. */
const PERL_CLASSES = new Map([
  ["d", String.raw`\p{Nd}`],
  ["D", String.raw`\P{Nd}`],
  ["s", String.raw`\p{White_Space}`],
  ["S", String.raw`\P{White_Space}`],
  ["w", WORD],
]);
const CONTROLS = new Map(Object.entries({ n: "\n", r: "\r", t: "\t", f: "\f", v: "\v" }));
const ANCHORS = new Map(
  Object.entries({ A: "textStart", z: "textEnd", b: "word", B: "notWord" } as const),
);

class Unsupported extends Error {}

/** Undefined if the pattern is not in that part. */
export function parseRegex(source: string): Regex | undefined {
  if (source.length > MAX_LENGTH) return undefined;
  try {
    return new Parser(source).parse();
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
}

export function wordClass(): ClassNode {
  return classOf(WORD, false, false);
}

/** Whether it can match without taking a character. */
function canBeEmpty(node: RegexNode): boolean {
  switch (node.kind) {
    case "sequence":
      return node.parts.every(canBeEmpty);
    case "choice":
      return node.parts.some(canBeEmpty);
    case "repeat":
      return node.least === 0 || canBeEmpty(node.body);
    case "group":
      return canBeEmpty(node.body);
    default:
      return node.kind === "assertion";
  }
}

const MOST_KEPT = 256;
const knownClasses = new Map<string, ClassNode>();

/** With the flags i and u, JavaScript folds case as Rust does. */
function classOf(items: string, negated: boolean, ignoreCase: boolean): ClassNode {
  const source = `[${negated ? "^" : ""}${items}]`;
  const key = source + ignoreCase;
  let node = knownClasses.get(key);
  if (!node) {
    if (knownClasses.size >= MOST_KEPT) knownClasses.clear();
    const members = characterClass(new RegExp(source, ignoreCase ? "iu" : "u"));
    // The Kelvin sign and the long s fold to ASCII.
    const isAscii =
      /^(\\u\{[0-7]?[\da-f]\}|-)*$/.test(items) &&
      !(
        ignoreCase && [..."\u212a\u017f"].some((letter) => members.members.test(letter) !== negated)
      );
    knownClasses.set(
      key,
      (node = { kind: "class", members, beyondAscii: isAscii ? negated : undefined }),
    );
  }
  return node;
}

function escaped(character: string): string {
  return `\\u{${character.codePointAt(0)?.toString(16)}}`;
}

class Parser {
  private at = 0;
  private depth = 0;
  private flags: ReadonlySet<string> = new Set();
  private readonly groups: (string | undefined)[] = [undefined];

  constructor(private readonly source: string) {}

  parse(): Regex {
    const root = this.choice();
    if (this.at < this.source.length || this.groups.length > MAX_GROUPS) throw new Unsupported();
    return { root, groups: this.groups };
  }

  /** Takes what a sticky pattern matches here. */
  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.source);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  private expect(pattern: RegExp): RegExpExecArray {
    const match = this.take(pattern);
    if (match) return match;
    throw new Unsupported();
  }

  private choice(): RegexNode {
    const parts = [this.sequence()];
    while (this.take(/\|/y)) parts.push(this.sequence());
    return parts.length > 1 ? { kind: "choice", parts } : parts[0];
  }

  private sequence(): RegexNode {
    const parts: RegexNode[] = [];
    while (!this.take(/(?=[|)]|$)/y)) {
      const setting = this.take(/\(\?([imsU-]+)\)/y);
      if (setting) {
        this.setFlags(setting[1]);
        continue;
      }
      const [node, last] = [this.repeated(this.atom()), parts.at(-1)];
      if (node.kind !== "literal" || last?.kind !== "literal") parts.push(node);
      else parts[parts.length - 1] = { kind: "literal", text: last.text + node.text };
    }
    return parts.length === 1 ? parts[0] : { kind: "sequence", parts };
  }

  private setFlags(text: string): void {
    if (!/^\w*(-\w+)?$/.test(text) || new Set(text).size < text.length) throw new Unsupported();
    const [on, off = ""] = text.split("-");
    this.flags = new Set([...this.flags, ...on].filter((flag) => !off.includes(flag)));
  }

  private repeated(body: RegexNode): RegexNode {
    const match = this.take(/(?:([*+?])|\{(\d{1,3})(,(\d{0,3}))?\})(\??)/y);
    if (!match) return body;
    const [, symbol, low, comma, high, lazy] = match;
    const least = symbol ? +(symbol === "+") : +low;
    const most = symbol === "?" ? 1 : symbol || high === "" ? Infinity : comma ? +high : least;
    // The crate has rules of its own for a loop that can go round without taking a character.
    if (most < Math.max(least, 1) || (most > 1 && canBeEmpty(body))) throw new Unsupported();
    return { kind: "repeat", body, least, most, greedy: Boolean(lazy) === this.flags.has("U") };
  }

  private atom(): RegexNode {
    const ignoreCase = this.flags.has("i");
    if (this.take(/\(/y)) return this.group();
    if (this.take(/\[/y)) return this.bracketed();
    if (this.take(/\./y)) return classOf(this.flags.has("s") ? "" : escaped("\n"), true, false);
    const scope = this.flags.has("m") ? "line" : "text";
    if (this.take(/\^/y)) return { kind: "assertion", which: `${scope}Start` };
    if (this.take(/\$/y)) return { kind: "assertion", which: `${scope}End` };
    const anchor = ANCHORS.get(this.take(/\\([AzbB])(?!\{)/y)?.[1] ?? "");
    if (anchor) return { kind: "assertion", which: anchor };
    if (this.take(/\\W/y)) return classOf(WORD, true, false);
    const named = this.namedClass();
    if (named) return classOf(named, false, false);
    const text = this.character(/[^\\*+?{]/uy);
    const hasCase = ignoreCase && /[^\0-@[-`{-\x7f]/.test(text);
    return hasCase ? classOf(escaped(text), false, true) : { kind: "literal", text };
  }

  private group(): RegexNode {
    const { flags } = this;
    if (++this.depth > MAX_DEPTH) throw new Unsupported();
    const plain = this.take(/\?([imsU-]*):/y);
    const name = plain ? undefined : this.take(/\?P?<([A-Za-z_]\w*)>/y)?.[1];
    if (name && this.groups.includes(name)) throw new Unsupported();
    const number = plain ? 0 : this.groups.push(name) - 1;
    if (plain) this.setFlags(plain[1]);
    const body = this.choice();
    this.expect(/\)/y);
    this.depth--;
    this.flags = flags;
    return plain ? body : { kind: "group", number, body };
  }

  private bracketed(): RegexNode {
    const negated = this.take(/\^/y) !== null;
    let items = this.take(/-(?!-)/y) ? escaped("-") : "";
    while (items === "" || !this.take(/\]/y)) {
      items += this.take(/(?<!\[\^?)-(?=\])/y) ? escaped("-") : (this.namedClass() ?? this.range());
    }
    return classOf(items, negated, this.flags.has("i"));
  }

  private range(): string {
    // Doubled, & and ~ are operators on sets.
    const plain = /(?!&&|~~)[^\\[\]-]/uy;
    const first = this.character(plain);
    if (!this.take(/-(?!\])/y)) return escaped(first);
    const last = this.character(plain);
    if (Buffer.compare(Buffer.from(first), Buffer.from(last)) > 0) throw new Unsupported();
    return `${escaped(first)}-${escaped(last)}`;
  }

  /** `\d` and its kin, or one of Unicode's main categories, as items of a class. */
  private namedClass(): string | undefined {
    const perl = this.take(/\\([dDsSw])/y);
    if (perl) return PERL_CLASSES.get(perl[1]);
    return this.flags.has("i") ? undefined : this.take(/\\[pP]\{(?:[LMNPSZ]|L[ul]|Nd)\}/y)?.[0];
  }

  /** One that `plain` matches, or an escape. */
  private character(plain: RegExp): string {
    const escape = this.take(/\\([nrtfv]|[ -/:;=?@[-`{-~])/y)?.[1];
    return escape ? (CONTROLS.get(escape) ?? escape) : this.expect(plain)[0];
  }
}
