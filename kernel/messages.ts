// What passes between an Executor and the process that runs its cells, as lines of JSON.
import type { MimeBundle } from "../renderers/host.js";

/** The process's descriptors, after the three standard ones. */
export const eventPipe = 3;
export const requestPipe = 4;

export interface CellError {
  readonly ename: string;
  readonly evalue: string;
  /** The whole report, message included, with ANSI colours. */
  readonly traceback: readonly string[];
  /** The line of the failing cell, from 1. */
  readonly line?: number;
}

/** An error that has no place in the code. */
export function plainError(ename: string, evalue: string): CellError {
  return { ename, evalue, traceback: [`${ename}: ${evalue}`] };
}

export type StreamName = "stdout" | "stderr";

export type Output =
  | { readonly kind: "stream"; readonly name: StreamName; readonly text: string }
  | { readonly kind: "display"; readonly data: MimeBundle; readonly id?: string }
  | { readonly kind: "update"; readonly data: MimeBundle; readonly id: string }
  | { readonly kind: "clear" }
  /** Without `text`, the query has ended. */
  | { readonly kind: "progress"; readonly id: string; readonly text?: string }
  /** An error from a callback or a promise that nothing was waiting for. */
  | { readonly kind: "uncaught"; readonly error: CellError };

/** Adds an output to those that are to be shown below a live output's controls. */
export function gather(outputs: MimeBundle[], output: Output): void {
  if (output.kind === "display") outputs.push(output.data);
  if (output.kind !== "stream") return;
  const last = outputs.at(-1);
  if (last && Object.keys(last).length === 1 && String(last["text/plain"]).endsWith("\n")) {
    last["text/plain"] += output.text;
  } else {
    outputs.push({ "text/plain": output.text });
  }
}

export type Outcome =
  | { readonly status: "ok"; readonly value?: MimeBundle; readonly help?: string }
  | { readonly status: "error"; readonly error: CellError };

/** Offsets count UTF-16 code units. */
export interface Completion {
  readonly start: number;
  readonly end: number;
  readonly matches: readonly string[];
}

export type Completeness =
  | { readonly status: "complete" | "invalid" }
  | { readonly status: "incomplete"; readonly indent: string };

/** Where a cell runs. */
export interface Setting {
  /** The n of `In[n]`, for a cell whose code and result are kept. */
  readonly count?: number;
  /** `live` is Jupyter with our extension. */
  readonly frontEnd?: "jupyter" | "live";
}

export interface Execution extends Setting {
  readonly code: string;
  /** Names the cell in tracebacks. */
  readonly label: string;
  /** Nobody sees this cell's output, so it must not take that of other cells. */
  readonly isSilent: boolean;
}

/** A cell's call of `input`. */
export interface Prompt {
  readonly prompt: string;
  readonly password: boolean;
}

export type Question =
  | ({ readonly kind: "execute" } & Execution)
  /** A front end's question to a live output. The answer is the outcome's `application/json`. */
  | { readonly kind: "view"; readonly view: string; readonly request: unknown }
  | { readonly kind: "complete"; readonly code: string; readonly cursor: number }
  | { readonly kind: "inspect"; readonly code: string; readonly cursor: number }
  | { readonly kind: "isComplete"; readonly code: string };

export interface Answers {
  execute: Outcome;
  view: Outcome;
  complete: Completion;
  inspect: string | undefined;
  isComplete: Completeness;
}

/** What the user typed at a prompt of the request `id`; undefined if nobody can be asked. */
interface Typed {
  readonly kind: "typed";
  readonly text?: string;
}

/** Only an `interrupt` breaks into code that holds the thread. */
interface Stop {
  readonly kind: "interrupt" | "cancel";
}

export type Request = (Question | Typed | Stop) & { readonly id: number };

/** `id` is that of the request. A cell's outputs may go on after its answer. */
export type Event =
  | { readonly id: number; readonly output: Output }
  | { readonly id: number; readonly prompt: Prompt }
  | { readonly id: number; readonly answer: Answers[keyof Answers] };
