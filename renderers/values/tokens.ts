import { bytesOf, type Cell, fieldsOf, itemsOf, memberOf, resolve } from "./cell.js";
import { formatScalar } from "./scalar.js";
import { familyOf } from "./type-name.js";

/**
 * A piece of a printed value. Each output marks nulls and guards strings in its own way. A `string`
 * is the user's text, a `mark` is punctuation, and a null's text is empty.
 */
export interface Token {
  readonly kind: "null" | "string" | "float" | "scalar" | "mark";
  readonly text: string;
}

/** A value as DataFusion prints it; `cut` when it is longer than was asked for. */
export interface Printed {
  readonly tokens: readonly Token[];
  readonly cut: boolean;
}

/** Prints at most `limit` characters of a cell, in time that does not grow with the rest of it. */
export function printCell(cell: Cell, limit = Infinity): Printed {
  return clip(tokensOf(cell, limit), limit);
}

/** Keeps the first `limit` characters. A number is kept whole, since a part would be another number. */
export function clip(source: Iterable<Token>, limit: number): Printed {
  const tokens: Token[] = [];
  let room = limit;
  for (const token of source) {
    if (room <= 0 && token.text) return { tokens, cut: true };
    if (token.kind === "string" && token.text.length > room) {
      const characters = [...token.text.slice(0, 2 * room + 1)];
      if (characters.length > room) {
        tokens.push({ kind: "string", text: characters.slice(0, room).join("") });
        return { tokens, cut: true };
      }
    }
    tokens.push(token);
    room -= token.text.length;
  }
  return { tokens, cut: false };
}

/** The text of a printed value, in which a null is blank. */
export function plainText({ tokens, cut }: Printed): string {
  return tokens.map((token) => token.text).join("") + (cut ? "…" : "");
}

function* tokensOf(source: Cell, limit: number): Generator<Token> {
  const cell = resolve(source);
  if (!cell) return yield { kind: "null", text: "" };
  const inner = (item: Cell): Iterable<Token> => tokensOf(item, limit);
  const { type } = cell.data;
  const family = familyOf(type);
  switch (family) {
    case "Utf8":
    case "Binary": {
      // A character takes at most four bytes, so this reads at least one more than the limit.
      const bytes = bytesOf(cell).subarray(0, 4 * (limit + 1));
      return yield { kind: "string", text: bytes.toString(family === "Utf8" ? "utf8" : "hex") };
    }
    case "List":
      return yield* enclose("[]", itemsOf(cell), inner);
    case "Struct":
      return yield* enclose("{}", fieldsOf(cell).entries(), function* ([position, field]) {
        yield { kind: "string", text: type.children[position].name };
        yield mark(": ");
        yield* inner(field);
      });
    case "Map":
      return yield* enclose("{}", itemsOf(cell), function* (entry) {
        const [key, value] = fieldsOf(entry);
        yield* inner(key);
        yield mark(": ");
        yield* inner(value);
      });
    case "Union":
      return yield* enclose("{}", [memberOf(cell)], function* (member) {
        yield { kind: "string", text: type.children[member.position].name };
        yield mark("=");
        yield* inner(member.cell);
      });
    default:
      yield { kind: family === "Float" ? "float" : "scalar", text: formatScalar(cell) };
  }
}

function* enclose<Item>(
  [open, close]: string,
  items: Iterable<Item>,
  print: (item: Item) => Iterable<Token>,
): Generator<Token> {
  yield mark(open);
  let count = 0;
  for (const item of items) {
    if (count++ > 0) yield mark(", ");
    yield* print(item);
  }
  yield mark(close);
}

function mark(text: string): Token {
  return { kind: "mark", text };
}
