import { inspect } from "node:util";
import { bundleOf } from "../display.js";
import { currentHost, jupyterDisplay, type MimeBundle } from "../host.js";
import { aFunction, aString, checkOptions, checkValue, isRecord, rule } from "../options.js";
import {
  type ControlsAnswer,
  type ControlSpec,
  type ControlsRequest,
  liveType,
} from "./protocol.js";

type Appearance = ControlSpec extends infer Spec
  ? Spec extends ControlSpec
    ? Omit<Spec, "name" | "label">
    : never
  : never;

/** An input for `interact`, whose values are of the type `Value`. */
export class Control<Value> {
  /** Its value until the user changes it. */
  readonly initial: Value;
  /** @internal */
  readonly appearance: Appearance;
  /** @internal From what the front end sends. */
  readonly read: (sent: unknown) => Value;
  /** @internal */
  readonly label: string | undefined;

  /** @internal */
  constructor(appearance: Appearance, label: string | undefined, read: (sent: unknown) => Value) {
    this.appearance = appearance;
    this.label = label;
    this.read = read;
    this.initial = read(appearance.value);
  }
}

/** The options of every control. */
export interface ControlOptions<Value> {
  /** The value to start with. */
  readonly value?: Value;
  /** Shown beside it, in place of its name. */
  readonly label?: string;
}

/** The options of `slider`. */
export interface SliderOptions extends ControlOptions<number> {
  /** 1 between whole numbers, and otherwise a hundredth of the range. */
  readonly step?: number;
}

const aNumber = rule("a finite number", Number.isFinite);
const anything = rule("any value", () => true);

/** A number from `min` to `max`, for `interact`. It starts at `min`. */
export function slider(min: number, max: number, options: SliderOptions = {}): Control<number> {
  checkValue("A slider's min", min, aNumber);
  checkValue(
    "A slider's max",
    max,
    rule(`a number above ${min}`, (value) => Number.isFinite(value) && max > min),
  );
  const positive = rule("a number above 0", (value) => Number.isFinite(value) && Number(value) > 0);
  checkOptions("option", options, { value: aNumber, step: positive, label: aString });
  const inRange = rule(
    `a number from ${min} to ${max}`,
    (value) => typeof value === "number" && value >= min && value <= max,
  );
  const { value = min, label } = options;
  const step = options.step ?? ([min, max, value].every(Number.isInteger) ? 1 : (max - min) / 100);
  return new Control({ kind: "slider", min, max, step, value }, label, (sent) => {
    checkValue("A slider's value", sent, inRange);
    return sent as number;
  });
}

/** One of the `choices`, for `interact`. It starts at the first. */
export function menu<const Value>(
  choices: readonly Value[],
  options: ControlOptions<Value> = {},
): Control<Value> {
  checkValue(
    "A menu's choices",
    choices,
    rule("an array of one or more", (all) => Array.isArray(all) && all.length > 0),
  );
  checkOptions("option", options, { value: anything, label: aString });
  const own = [...choices];
  const value = options.value === undefined ? 0 : own.indexOf(options.value);
  const labels = own.map((choice) => (typeof choice === "string" ? choice : inspect(choice)));
  return new Control({ kind: "menu", options: labels, value }, options.label, (sent) => {
    if (typeof sent === "number" && sent in own) return own[sent];
    throw new RangeError("A menu's value must be one of its choices.");
  });
}

/** A line of text, for `interact`. It starts empty. */
export function textBox(options: ControlOptions<string> = {}): Control<string> {
  checkOptions("option", options, { value: aString, label: aString });
  return new Control({ kind: "text", value: options.value ?? "" }, options.label, String);
}

/** Controls, and the function that they run. Show it as a cell's value, or with `display`. */
export class Interaction {
  private readonly controls: readonly [string, Control<unknown>][];
  private readonly run: (values: never) => unknown;

  /** @internal */
  constructor(controls: Record<string, Control<unknown>>, run: (values: never) => unknown) {
    this.controls = Object.entries(controls);
    this.run = run;
  }

  /** The function's result for the initial values, with the controls where the notebook is live. */
  async [jupyterDisplay](): Promise<MimeBundle> {
    let values = this.controls.map(([, { appearance }]) => appearance.value);
    const host = currentHost();
    if (!host?.isLive || !host.divert) return this.resultFor(values);
    // What the first run prints must go, like its result, when a control changes.
    let printed: MimeBundle[] = [];
    let shown = await host.divert(printed, () => this.resultFor(values));
    const text = printed.map((bundle) => bundle["text/plain"]).join("");
    const still = shown["text/plain"] === "" ? { "text/plain": text } : shown;
    const id = host.addView?.(async (request: ControlsRequest): Promise<ControlsAnswer> => {
      if (request.values) {
        shown = await this.resultFor(request.values);
        [values, printed] = [[...request.values], []];
      }
      const controls = this.controls.map(([name, { appearance, label = name }], at) => {
        return { ...appearance, name, label, value: values[at] } as ControlSpec;
      });
      return { controls, printed, bundle: shown };
    });
    return { ...still, [liveType]: { id, kind: "controls" } };
  }

  private async resultFor(sent: readonly unknown[]): Promise<MimeBundle> {
    const values = this.controls.map(([name, { read }], at) => [name, read(sent[at])]);
    const result: unknown = await this.run(Object.fromEntries(values) as never);
    return result === undefined ? { "text/plain": "" } : bundleOf(result);
  }
}

/**
 * Shows controls, and below them what `run` returns for their values. In a live notebook each change
 * runs it again; elsewhere the result for the initial values is shown.
 *
 * @example interact({ least: slider(0, 150) }, ({ least }) => df.filter(col("Speed").ge(least)))
 */
export function interact<Values extends object>(
  controls: { readonly [Name in keyof Values]: Control<Values[Name]> },
  run: (values: Values) => unknown,
): Interaction {
  const areControls = (all: unknown): boolean =>
    isRecord(all) && Object.values(all as object).every((each) => each instanceof Control);
  checkValue(
    "The controls",
    controls,
    rule("an object of slider(), menu() and textBox()", areControls),
  );
  checkValue("The second argument of interact", run, aFunction);
  return new Interaction(controls, run);
}
