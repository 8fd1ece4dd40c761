/** IPython's `_`, `__`, `___`, `Out` and `In`. They are globals, so a cell's own names come first. */
export class ResultHistory {
  private readonly outputs: Record<number, unknown> = {};
  private readonly inputs: Record<number, string> = {};

  constructor() {
    defineGlobals({
      Out: this.outputs,
      In: this.inputs,
      _: undefined,
      __: undefined,
      ___: undefined,
    });
  }

  addInput(count: number, code: string): void {
    this.inputs[count] = code;
  }

  /** `Out[n]`, for the latest cell that gave `value`. */
  nameOf(value: unknown): string | undefined {
    const count = Object.entries(this.outputs).findLast(([, output]) => output === value)?.[0];
    return count && `Out[${count}]`;
  }

  addResult(count: number, value: unknown): void {
    if (value === this.outputs) return;
    this.outputs[count] = value;
    defineGlobals({ _: value, __: globalThis._, ___: globalThis.__ });
  }
}

export function defineGlobals(values: Record<string, unknown>): void {
  for (const [name, value] of Object.entries(values)) {
    Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
  }
}
