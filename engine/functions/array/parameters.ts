import type { Column, ListColumn } from "../../columns/column.js";
import { constantColumn } from "../../columns/values.js";
import { comparisonType } from "../../types/coercion.js";
import { type DataType, listType, type ListType, NULL } from "../../types/data-type.js";
import type { Argument, Kernel, ScalarFunction, Signature } from "../definition.js";
import { ANY, matchParameters, type Parameter, type Parameters, unify } from "../signature.js";

export type Definition = Omit<ScalarFunction, "kind">;
type SignatureRule = (this: { readonly name: string }, args: readonly Argument[]) => Signature;

export const LIST: Parameter = {
  expects: "a list",
  accept: (type) => (type.kind === "list" ? type : undefined),
};

/** An untyped null is a null list. */
export const LIST_OR_NULL: Parameter = {
  expects: LIST.expects,
  accept: (type) => (type.kind === "null" ? listType(NULL) : LIST.accept(type)),
};

/** A value that is compared with a list's items, or becomes one. */
export const ITEM: Parameter = { ...ANY };

export const sameList = ([list]: readonly DataType[]): DataType => list;
export const itemOf = ([list]: readonly DataType[]): DataType => (list as ListType).item;

/** Like `takes`, but all the lists and each `ITEM` get one item type. */
export function takesItems(parameters: Parameters, returns?: DataType): SignatureRule {
  const positional = [...(parameters.required ?? []), ...(parameters.optional ?? [])];
  const isList = (k: number): boolean => positional[k] === LIST || positional[k] === LIST_OR_NULL;
  return function (args) {
    const types = matchParameters(this.name, args, parameters);
    const items = types.flatMap((type, k) =>
      isList(k) ? itemOf([type]) : positional[k] === ITEM ? type : [],
    );
    const item = unify(`The items and values of ${this.name}`, items, comparisonType);
    const list = listType(item);
    return {
      args: types.map((type, k) => (isList(k) ? list : positional[k] === ITEM ? item : type)),
      returns: returns ?? list,
    };
  };
}

/** With an untyped null as its first argument, the function gives an untyped null. */
export function passingNull(definition: Definition): Definition {
  return {
    ...definition,
    signature(args, settings) {
      const signature = definition.signature(args, settings);
      return args[0].type.kind === "null" ? { ...signature, returns: NULL } : signature;
    },
    kernel: (call, context) =>
      call.returns.kind === "null"
        ? (_, length) => constantColumn(NULL, null, length)
        : definition.kernel(call, context),
  };
}

/** The `kernel` of a function whose first argument is a list or a map. */
export function onList(compute: (list: ListColumn, ...rest: Column[]) => Column): () => Kernel {
  return () =>
    ([list, ...rest]) =>
      compute(list as ListColumn, ...rest);
}

/** How many lists deep a type is. */
export function dimensionsOf(type: DataType): number {
  return type.kind === "list" ? 1 + dimensionsOf(type.item) : 0;
}

/** The type of the innermost items. */
export function leafOf(type: DataType): DataType {
  return type.kind === "list" ? leafOf(type.item) : type;
}
