import { quote } from "../../errors.js";
import * as t from "../../types/data-type.js";
import type { DataType, Field } from "../../types/data-type.js";
import { dateType } from "../csv/date-format.js";
import { Evidence } from "../csv/evidence.js";
import { csvSettings } from "../csv/options.js";
import { isLookalike, LOOKALIKE_SAMPLE, lookalikeAdvice } from "../text/lookalikes.js";
import { largerSize, losesDigits, wholeNumberType } from "../text/whole-numbers.js";
import { checkColumnCount, checkNesting } from "../limits.js";
import { type Entry, TAGS } from "./scanner.js";
import { CLOSE_ARRAY, CLOSE_OBJECT, type Kind, type Tokens } from "./tokens.js";

const ISO_DATE = /^\d{4}-\d\d-\d\d(?:[T ]\d.*\S)?$/;

export interface Doubt {
  readonly topic: string;
  readonly path: readonly string[];
  /** Follows the column's name. */
  readonly message: string;
}

/** What the values at one place in the records have been. */
export class Shape {
  private readonly kinds = new Set<Kind>();
  private readonly members = new Map<string, Shape>();
  private items: Shape | undefined;
  private hasFractions = false;
  private losesDigits = false;
  private largest = 0n;
  private strings = 0;
  /** Kept while every string has been an ISO date. */
  private dates: Evidence | undefined;
  private firstLookalike: string | undefined;

  /** The members named in `declared` have their types already, and are not looked into. */
  constructor(
    private readonly inferDates: boolean,
    private readonly declared?: ReadonlyMap<string, DataType>,
  ) {
    this.dates = inferDates ? new Evidence(csvSettings({})) : undefined;
  }

  /** Describes the values that could teach nothing new. */
  familiar(name = ""): Entry {
    const { kinds, members, items } = this;
    if (kinds.size > 1) return { name, tags: TAGS };
    const [kind] = kinds;
    if (kind === "number")
      return { name, tags: this.hasFractions ? ["whole", "fraction"] : ["whole"] };
    if (kind === "array")
      return { name, tags: [kind], children: [items?.familiar() ?? { name, tags: [] }] };
    if (kind !== "object")
      return { name, tags: kind && !(kind === "string" && this.dates) ? [kind] : [] };
    const children = [...members].map(([key, member]) =>
      this.declared?.has(key) ? { name: key, tags: TAGS } : member.familiar(key),
    );
    return { name, tags: [kind], children };
  }

  /** Takes in the next value. */
  add(tokens: Tokens, depth = 0): void {
    const kind = tokens.kind();
    if (kind === "object" || kind === "array") checkNesting(depth);
    if (kind === "object") this.addMembers(tokens, depth);
    else if (kind === "array") {
      this.items ??= new Shape(this.inferDates);
      for (let isFirst = true; tokens.more(CLOSE_ARRAY, isFirst); isFirst = false)
        this.items.add(tokens, depth + 1);
    } else {
      tokens.skipValue();
      if (kind === "number") this.addNumber(tokens);
      else if (kind === "string") this.addString(tokens);
    }
    if (kind !== "null") this.kinds.add(kind);
  }

  /** `unknown` is the type for a place that has held only nulls. */
  fields(unknown: DataType): Field[] {
    return [...this.members].map(([name, shape]) => ({
      name,
      type: this.declared?.get(name) ?? shape.type(unknown),
    }));
  }

  /** What the user should be told of the places here and below. */
  *doubts(path: readonly string[] = []): Generator<Doubt> {
    const asText = (reason: string): Doubt => ({
      topic: reason,
      path,
      message: `is read as text, because ${reason}. ${path.length === 1 ? `To settle it, set types: { ${quote(path[0])}: "Utf8" }, or another type` : `To settle it, give ${quote(path[0])} a type in types`}.`,
    });
    if (this.kinds.size > 1)
      return yield asText(`its values are of several kinds: ${[...this.kinds].join(", ")}`);
    if (this.kinds.has("number") && this.type(t.NULL).kind === "utf8")
      yield asText("no type holds all the digits of its numbers");
    if (this.firstLookalike !== undefined)
      yield { topic: "lookalikes", path, message: lookalikeAdvice(this.firstLookalike) };
    for (const [name, shape] of this.members) yield* shape.doubts([...path, name]);
    if (this.items) yield* this.items.doubts(path);
  }

  private type(unknown: DataType): DataType {
    const [kind, other] = this.kinds;
    if (kind === undefined) return unknown;
    if (other) return t.UTF8;
    if (kind === "string") return (this.dates && dateType(this.dates)) ?? t.UTF8;
    if (kind === "boolean") return t.BOOLEAN;
    if (kind === "object") return t.structType(this.fields(unknown));
    if (kind === "array") return t.listType(this.items?.type(unknown) ?? unknown);
    if (this.hasFractions) return this.losesDigits ? t.UTF8 : t.FLOAT64;
    return wholeNumberType(this.largest);
  }

  private addMembers(tokens: Tokens, depth: number): void {
    for (let isFirst = true; tokens.more(CLOSE_OBJECT, isFirst); isFirst = false) {
      tokens.key();
      const name = tokens.text();
      let member = this.members.get(name);
      if (!member) {
        this.members.set(name, (member = new Shape(this.inferDates)));
        checkColumnCount(this.members.size);
      }
      if (this.declared?.has(name)) tokens.skipValue(depth + 1);
      else member.add(tokens, depth + 1);
    }
  }

  private addString(tokens: Tokens): void {
    if (this.strings++ >= LOOKALIKE_SAMPLE && !this.dates) return;
    const text = tokens.text();
    this.dates?.add(text);
    if (!ISO_DATE.test(text) || this.dates?.counts.date !== this.strings) this.dates = undefined;
    if (isLookalike(text)) this.firstLookalike ??= text;
  }

  private addNumber(tokens: Tokens): void {
    if (!tokens.isWhole) this.hasFractions = true;
    else if (tokens.stop - tokens.start > 15) {
      this.largest = largerSize(this.largest, tokens.text());
      this.losesDigits ||= losesDigits(tokens.text());
    }
  }
}
