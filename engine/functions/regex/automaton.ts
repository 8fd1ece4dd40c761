import { tableOf } from "./program.js";
import type { RegexNode } from "./syntax.js";

// A deterministic automaton over bytes, which tells whether a text has a match at one look-up a byte.
// What it cannot test, it lets pass: an assertion about words or lines, and whether a character
// beyond ASCII is in a class that has only some. So its no is always right, and its yes may not be.

/** When a yes is right. As in wasm/assembly/text/regex.ts. */
const [ALWAYS, FOR_ASCII, UNSURE] = [0, 1, 2];
/** The states that no byte leaves. The first state to be in follows them. */
const [FAILED, MATCHED] = [0, 1];
const MAX_STATES = 256;
const MAX_STEPS = 400;
/** Stands for the text's end, after the bytes. */
const END = 256;

export interface Automaton {
  /** For each byte and then for the end: the state that follows each state. */
  readonly table: Uint8Array;
  readonly certainty: number;
}

/** A state of the nondeterministic automaton. Without `takes`, it moves on and reads nothing. */
interface Step {
  readonly takes?: Uint8Array;
  readonly only?: "textStart" | "textEnd";
  readonly next: number[];
}

/** Undefined if it would be too large. */
export function compileAutomaton(root: RegexNode): Automaton | undefined {
  const builder = new StepBuilder();
  const table = determinize(builder.steps, builder.before(root, 0));
  return table && { table, certainty: builder.certainty };
}

function bytesFrom(first: number, beyond: number): Uint8Array {
  return new Uint8Array(256).fill(1, first, beyond);
}

class StepBuilder {
  /** The first is the match. */
  readonly steps: Step[] = [{ next: [] }];
  certainty = ALWAYS;

  /** The step that matches `node` and goes on to `next`. */
  before(node: RegexNode, next: number): number {
    switch (node.kind) {
      case "literal":
        return Buffer.from(node.text).reduceRight(
          (after, byte) => this.add({ takes: bytesFrom(byte, byte + 1), next: [after] }),
          next,
        );
      case "class": {
        const ascii = this.add({ takes: tableOf(node).slice(0, 256).fill(0, 0x80), next: [next] });
        if (node.beyondAscii === false) return ascii;
        if (node.beyondAscii === undefined) this.certainty ||= FOR_ASCII;
        // What follows cannot start inside a character, so its bytes need no counting.
        const rest = this.add({ takes: bytesFrom(0x80, 0xc0), next: [this.steps.length, next] });
        return this.add({ next: [ascii, this.add({ takes: bytesFrom(0xc0, 256), next: [rest] })] });
      }
      case "assertion":
        if (node.which === "textStart" || node.which === "textEnd")
          return this.add({ only: node.which, next: [next] });
        this.certainty = UNSURE;
        return next;
      case "group":
        return this.before(node.body, next);
      case "sequence":
        return node.parts.reduceRight((after: number, part) => this.before(part, after), next);
      case "choice":
        return this.add({ next: node.parts.map((part) => this.before(part, next)) });
      case "repeat": {
        const { body, least, most } = node;
        let first = next;
        if (most === Infinity) {
          first = this.add({ next: [next] });
          this.steps[first].next.push(this.before(body, first));
        } else {
          for (let k = least; k < most; k++)
            first = this.add({ next: [next, this.before(body, first)] });
        }
        for (let k = 0; k < least; k++) first = this.before(body, first);
        return first;
      }
    }
  }

  private add(step: Step): number {
    return this.steps.push(step) - 1;
  }
}

/** Each state is a set of steps. A match may begin anywhere, so all have the first. */
function determinize(steps: readonly Step[], first: number): Uint8Array | undefined {
  if (steps.length > MAX_STEPS) return undefined;
  const reach = (from: readonly number[], atStart: boolean, atEnd: boolean): number[] => {
    const reached = new Set(from);
    const waiting: number[] = [];
    for (const id of reached) {
      const { takes, only, next } = steps[id];
      if (id === 0 || takes || (only === "textEnd" && !atEnd)) waiting.push(id);
      else if (only !== "textStart" || atStart) for (const after of next) reached.add(after);
    }
    return waiting.sort((a, b) => a - b);
  };
  const sets = [[], [0], reach([first], true, false)];
  const known = new Map([["", FAILED]]);
  const stateOf = (set: number[]): number => {
    if (set[0] === 0) return MATCHED;
    if (!known.has(set.join())) known.set(set.join(), sets.push(set) - 1);
    return known.get(set.join()) as number;
  };

  const likeness = alikeBytes(steps);
  const moves = [FAILED, MATCHED].map((state) => new Uint8Array(END + 1).fill(state));
  for (let state = moves.length; state < sets.length; state++) {
    const [set, row] = [sets[state], new Uint8Array(END + 1)];
    likeness.forEach((alike, byte) => {
      if (alike < byte) return void (row[byte] = row[alike]);
      const moved = set.flatMap((id) =>
        id === 0 ? 0 : steps[id].takes?.[byte] ? steps[id].next : [],
      );
      row[byte] = stateOf(reach([...moved, first], false, false));
    });
    if (sets.length > MAX_STATES) return undefined;
    row[END] = reach(set, state === MATCHED + 1, true)[0] === 0 ? MATCHED : FAILED;
    moves.push(row);
  }
  const table = new Uint8Array((END + 1) * moves.length);
  moves.forEach((row, state) =>
    row.forEach((next, byte) => (table[byte * moves.length + state] = next)),
  );
  return table;
}

/** For each byte, the first that every step treats the same. */
function alikeBytes(steps: readonly Step[]): number[] {
  const traits = Array.from({ length: 256 }, (_, byte) =>
    steps.map(({ takes }) => takes?.[byte]).join(""),
  );
  return traits.map((trait) => traits.indexOf(trait));
}
