import { escapeControlCodes } from "../../values/control-codes.js";
import { AwaitWatch } from "./awaited.js";
import { modeFrom, SnapshotStore } from "./store.js";

type TestBody = (this: unknown, done?: (error?: unknown) => void) => unknown;

/** The parts of mocha's objects that are used here, so that mocha is not a dependency. */
export interface MochaTest {
  readonly file?: string;
  readonly state?: string;
  fn?: TestBody;
  fullTitle(): string;
}

export interface MochaSuite {
  readonly file?: string;
  readonly suites: readonly MochaSuite[];
  eachTest(visit: (test: MochaTest) => void): unknown;
  hasOnly(): boolean;
}

/** One run of mocha: which test is running, and which snapshots have been asked for. */
export class Run {
  readonly store = new SnapshotStore(modeFrom(process.env));
  readonly awaits = new AwaitWatch();
  readonly #claimed = new Set<string>();
  #current?: { test: MochaTest; body?: TestBody; count: number; ids: string[] };

  startTest(test: MochaTest): void {
    this.#current = { test, body: test.fn, count: 0, ids: [] };
    test.fn &&= failIfForgotten(test.fn, this.awaits);
  }

  endTest(): void {
    if (!this.#current) return;
    const { test, body, ids } = this.#current;
    test.fn = body;
    // A test that failed has been reported already, and may be retried.
    if (test.state !== "passed") {
      this.awaits.takeForgotten();
      for (const id of ids) this.#claimed.delete(id);
    }
    this.#current = undefined;
  }

  /** Where the running test's next snapshot goes. */
  claim(name: string | undefined): { testFile: string; key: string } {
    const testFile = this.#current?.test.file;
    if (!this.#current || !testFile) {
      throw new Error(
        "matchTableSnapshot needs a running test. Call it inside it(), and await it.",
      );
    }
    const key =
      keyPrefix(this.#current.test) + escapeControlCodes(name ?? `${++this.#current.count}`);
    const id = `${testFile}\n${key}`;
    if (this.#claimed.has(id)) {
      throw new Error(`Two snapshots are called "${key}". Rename a test, or pass the option name.`);
    }
    this.#claimed.add(id);
    this.#current.ids.push(id);
    return { testFile, key };
  }

  /** Saves the snapshots, and returns what the user should be told. */
  finish(root: MochaSuite): string[] {
    const tests: MochaTest[] = [];
    root.eachTest((test) => tests.push(test));
    const files = [...root.suites, ...tests].flatMap(({ file }) => file ?? []);
    return this.store.finish(files, (testFile, key) => {
      if (this.#claimed.has(`${testFile}\n${key}`)) return false;
      const owners = tests.filter(
        (test) => test.file === testFile && key.startsWith(keyPrefix(test)),
      );
      // `.only` drops the other tests from the tree, so a test that is absent may still exist.
      return owners.length > 0 ? owners.every((test) => test.state === "passed") : !root.hasOnly();
    });
  }
}

function keyPrefix(test: MochaTest): string {
  return `${escapeControlCodes(test.fullTitle())} #`;
}

/**
 * Fails the test itself: an error from a hook would stop all the tests after it. The wrapper takes
 * `done` only if the body does, because that is how mocha tells when it retries the test.
 */
function failIfForgotten(body: TestBody, awaits: AwaitWatch): TestBody {
  if (body.length > 0) {
    return function (done) {
      return body.call(this, (error) => done?.(error ?? awaits.takeForgotten()));
    };
  }
  const check = (): void => {
    const forgotten = awaits.takeForgotten();
    if (forgotten) throw forgotten;
  };
  return function () {
    const result = body.call(this) as PromiseLike<unknown> | undefined;
    return typeof result?.then === "function" ? result.then(check) : check();
  };
}
