import { UnsupportedError } from "../../errors.js";
import { pointAt } from "./location.js";

declare const variants: unique symbol;

/**
 * A Rust enum as the parser writes it: `"Tag"`, or `{ Tag: value }`. `M` lists the variants that
 * are planned; the parser knows more, so every switch over one ends by refusing the rest.
 */
export interface Enum<M> {
  readonly [variants]: M;
}

export type Variant<M> = { [K in keyof M]: { readonly tag: K; readonly value: M[K] } }[keyof M];

export function open<M>(node: Enum<M>): Variant<M> {
  const tag = tagOf(node);
  const value = typeof node === "string" ? null : (node as unknown as Record<string, unknown>)[tag];
  return { tag, value } as Variant<M>;
}

/** A node as the parser would have written it. */
export function make<M, K extends keyof M>(tag: K, value: M[K]): Enum<M> {
  return { [tag]: value } as unknown as Enum<M>;
}

export function tagOf(node: Enum<unknown> | string): string {
  return typeof node === "string" ? node : Object.keys(node)[0];
}

/** The value of the node, if it is that variant. */
export function variant<M, K extends keyof M>(node: Enum<M>, tag: K): M[K] | undefined {
  const opened = open(node);
  return opened.tag === tag ? (opened.value as M[K]) : undefined;
}

export function unsupported(what: string, instead = ""): UnsupportedError {
  return new UnsupportedError(`${what} is not supported.${instead && ` ${instead}`}`);
}

/** Refuses a variant by its name: `AlterTable` as ALTER TABLE. */
export function unsupportedVariant(node: Enum<unknown> | string, kind = ""): UnsupportedError {
  return unsupported(`${kind && `${kind} `}${keywords(tagOf(node))}`);
}

export function keywords(name: string): string {
  return name.replace(/(?<=[a-z])(?=[A-Z])|_/g, " ").toUpperCase();
}

/** Fields that only record how something was spelled. */
const SPELLING = /^span$|token$|_keyword$|^explicit|^flavor$|_before_/;

/** For the fields that the parser does not name after their keywords. */
const CLAUSE_NAMES: Readonly<Record<string, string | undefined>> = {
  locks: "FOR UPDATE or FOR SHARE",
  sample: "TABLESAMPLE",
  selection: "WHERE",
  update_predicate: "WHERE after UPDATE",
  insert_predicate: "WHERE after INSERT",
  on: "ON CONFLICT",
};

/**
 * Refuses, by name, every clause that is present in `node` and not among those `planned`.
 * Each planner calls it, so no clause is ignored, not even one that a later parser adds.
 */
export function refuseOthers(node: object, planned: readonly string[], place: string): void {
  for (const [field, value] of Object.entries(node)) {
    if (planned.includes(field) || SPELLING.test(field) || isAbsent(value)) continue;
    const name = CLAUSE_NAMES[field] ?? keywords(field.replace(/^opt_|_clause$/, ""));
    throw pointAt(value, unsupported(`${name} in ${place}`));
  }
}

function isAbsent(value: unknown): boolean {
  if (typeof value === "object" && value !== null) {
    return Array.isArray(value) ? value.length === 0 : isEmptyRecord(value);
  }
  return value === null || value === false || value === "None" || value === "NONE";
}

/** A variant has one capitalised key; a record of options that are all unset is as good as none. */
function isEmptyRecord(value: object): boolean {
  return Object.entries(value).every(([key, inner]) => /^[a-z]/.test(key) && isAbsent(inner));
}
