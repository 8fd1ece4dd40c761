import { types } from "node:util";
import { checkChoice, checkOptions, checkString } from "../../arguments.js";
import type { Column } from "../../columns/column.js";
import { resolveType, type TypeLike } from "../../convert/arrow-type.js";
import { columnFromJs } from "../../convert/from-js.js";
import { checkValueOptions, VALUE_OPTIONS, type ValueOptions } from "../../convert/to-js.js";
import { describeValue, ExecutionError, PlanError, quote } from "../../errors.js";
import type { Argument, Signature } from "../../functions/definition.js";
import { castTo, matchParameters } from "../../functions/signature.js";
import { comparisonType } from "../../types/coercion.js";
import { type DataType, isNumeric } from "../../types/data-type.js";
import { sameType, typeName } from "../../types/type-name.js";

/** The options of every kind of user function. */
export interface UserFunctionOptions extends ValueOptions {
  /** Its name in SQL, in errors and in default column names; the function's own by default. */
  readonly name?: string;
}

/** How a user function meets nulls. */
export interface NullOptions {
  /** `"skip"`, the default: your code never sees a row with a null argument. `"pass"`: it does. */
  readonly nulls?: "skip" | "pass";
}

/** Where the engine meets a user's code: types on the way in, checks and errors on the way out. */
export class Boundary {
  readonly name: string;
  readonly returns: DataType;
  readonly skipsNulls: boolean;
  private readonly inputs: readonly DataType[];

  constructor(
    maker: string,
    code: unknown,
    inputTypes: readonly TypeLike[],
    returnType: TypeLike,
    readonly options: UserFunctionOptions & NullOptions,
    moreOptions: readonly string[],
  ) {
    checkOptions(maker, options, ["name", ...VALUE_OPTIONS, ...moreOptions]);
    checkValueOptions(options);
    this.name = functionName(maker, code, options.name);
    if (!Array.isArray(inputTypes)) {
      throw new PlanError(
        `${maker} takes its input types as an array, such as ["Int64"], but got ${describeValue(inputTypes)}.`,
      );
    }
    this.inputs = inputTypes.map(resolveType);
    this.returns = resolveType(returnType);
    this.skipsNulls = checkChoice("nulls", options.nulls ?? "skip", ["skip", "pass"]) === "skip";
  }

  signature(args: readonly Argument[]): Signature {
    const required = this.inputs.map((type) =>
      castTo(type, typeName(type), (given) => converts(given, type)),
    );
    return { args: matchParameters(this.name, args, { required }), returns: this.returns };
  }

  /** The results as a column of the declared type. */
  toColumn(results: unknown, length: number): Column {
    const values = results as ArrayLike<unknown> | null | undefined;
    if (typeof values !== "object" || values?.length !== length) {
      const got =
        typeof values?.length === "number" && typeof values === "object"
          ? `${values.length}`
          : describeValue(values);
      throw new Error(`It must give ${length} values, one a row, but gave ${got}.`);
    }
    return columnFromJs("Its result", values, this.returns);
  }

  guard<T>(work: () => T): T {
    return naming(this.name, work);
  }
}

export function functionName(maker: string, code: unknown, name?: string): string {
  if (typeof code !== "function")
    throw new PlanError(`${maker} takes a function first, but got ${describeValue(code)}.`);
  checkSynchronous(`The function given to ${maker}`, code);
  return checkString("name", name ?? (code.name || maker));
}

/** Nothing would wait for its promise, and a rejected one would end the process. */
export function checkSynchronous(what: string, code: unknown): void {
  if (!types.isAsyncFunction(code)) return;
  throw new PlanError(
    `${what} cannot be async. Fetch what it needs first, and let it look that up.`,
  );
}

/** Runs user code, so that an error inside it says which function it came from. */
export function naming<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    const reason = (cause as Error | null)?.message ?? String(cause);
    throw new ExecutionError(`The user function ${quote(name)} failed: ${reason}`, { cause });
  }
}

/** An argument is widened to the declared type, but a fraction is not cut, nor is text parsed. */
function converts(given: DataType, declared: DataType): boolean {
  if (given.kind === "int" || declared.kind === "float")
    return isNumeric(given) && isNumeric(declared);
  if (given.kind === "utf8") return declared.kind === "utf8";
  if (given.kind === "timestamp" && declared.kind === "timestamp") return true;
  if (given.kind === "list" && declared.kind === "list")
    return given.item.kind === "null" || converts(given.item, declared.item);
  const common = comparisonType(given, declared);
  return common !== undefined && sameType(common, declared);
}
