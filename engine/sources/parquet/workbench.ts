import { Arena, Region } from "../../wasm/arena.js";

/** Where the entries that a page has last decoded are kept. Each is an array with an item an entry. */
export interface Staging {
  readonly indexes: number;
  readonly valid: number;
  /** The addresses of plain strings. */
  readonly strings: number;
}

/** The memory in which the readers of one row group work. What they share holds for one step only. */
export class Workbench {
  readonly arena = Arena.acquire();
  readonly output = new Region(this.arena);
  readonly spare = new Region(this.arena);
  readonly staging: Staging;
  /** Arrays of a word an entry. */
  readonly definitions: number;
  readonly repetitions: number;
  readonly codes: number;
  readonly picked: number;
  readonly selection: number;

  /** No step takes more than `capacity` entries. */
  constructor(readonly capacity: number) {
    this.staging = this.newStaging();
    [this.definitions, this.repetitions, this.codes] = [this.words(), this.words(), this.words()];
    [this.picked, this.selection] = [this.words(), this.words()];
  }

  newStaging(): Staging {
    const valid = this.arena.allocate(this.capacity);
    return { indexes: this.words(), valid, strings: this.words() };
  }

  private words(): number {
    return this.arena.allocate(this.capacity * 4);
  }
}
