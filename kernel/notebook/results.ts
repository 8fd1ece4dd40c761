import type { MimeBundle } from "../../renderers/host.js";
import type { CellError, Outcome, Output, StreamName } from "../messages.js";

/** An output as it stands once the cell has ended. */
export type FinalOutput =
  | { readonly kind: "stream"; readonly name: StreamName; text: string }
  | { readonly kind: "display"; data: MimeBundle; readonly id?: string }
  | { readonly kind: "value"; readonly data: MimeBundle }
  | { readonly kind: "error"; readonly error: CellError };

export interface CellResult {
  /** The n of `In [n]`. */
  readonly count: number;
  outputs: FinalOutput[];
}

/** Builds up the results of a file's cells, as a notebook's front end would. */
export class ResultRecorder {
  private readonly results: CellResult[] = [];

  begin(count: number): CellResult {
    const result = { count, outputs: [] };
    this.results.push(result);
    return result;
  }

  record(result: CellResult, output: Output): void {
    const last = result.outputs.at(-1);
    switch (output.kind) {
      case "stream":
        if (last?.kind === "stream" && last.name === output.name) last.text += output.text;
        else result.outputs.push({ ...output });
        return;
      case "display":
        if (output.id !== undefined) this.update(output.id, output.data);
        result.outputs.push({ ...output });
        return;
      case "update":
        return this.update(output.id, output.data);
      case "clear":
        result.outputs = [];
        return;
      case "uncaught":
        result.outputs.push({ kind: "error", error: output.error });
        return;
      case "progress":
        return;
    }
  }

  private update(id: string, data: MimeBundle): void {
    for (const output of this.results.flatMap(({ outputs }) => outputs)) {
      if (output.kind === "display" && output.id === id) output.data = data;
    }
  }
}

/** What the end of a cell adds to its outputs. */
export function closingOutputs(outcome: Outcome): FinalOutput[] {
  if (outcome.status === "error") return [{ kind: "error", error: outcome.error }];
  if (outcome.help) return [{ kind: "stream", name: "stdout", text: outcome.help + "\n" }];
  return outcome.value ? [{ kind: "value", data: outcome.value }] : [];
}
