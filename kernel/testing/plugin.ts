import { aString, checkValue } from "../../renderers/options.js";
import { currentRun } from "./hooks.js";
import {
  checkSnapshotOptions,
  checkMatchOptions,
  type SnapshotOptions,
  type MatchOptions,
} from "./options.js";
import { subjectOf } from "./subject.js";

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- chai's types are extended this way
  namespace Chai {
    interface Assertion {
      /** Compares the whole result with the one stored for this test. Must be awaited. */
      matchTableSnapshot(options?: SnapshotOptions): Promise<void>;
      /** Compares the whole result with a table written as text. Must be awaited. */
      matchTable(expected: string, options?: MatchOptions): Promise<void>;
    }
  }
}

/** The parts of chai that are used here, so that chai is not a dependency. */
interface ChaiLibrary {
  /** What `expect` returns. */
  readonly Assertion: { readonly prototype: object };
  /** What a failed assertion throws. */
  readonly AssertionError: new (message: string) => Error;
}

/** The helpers that chai passes to a plugin. */
interface ChaiTools {
  /** Adds an assertion. */
  addMethod(prototype: object, name: string, method: (...args: never[]) => unknown): void;
  /** Reads an assertion's state, such as its subject. */
  flag(assertion: object, name: string): unknown;
}

/** Gives the lines of a failure, or none. */
type Comparison = () => string[];

const maxReportedLines = 30;

/** The chai plugin that adds `matchTableSnapshot` and `matchTable`: `chai.use(tableSnapshots)`. */
export function tableSnapshots(chai: ChaiLibrary, tools: ChaiTools): void {
  /** `check` resolves to the comparison. */
  function define<Args extends unknown[]>(
    method: string,
    check: (value: unknown, negated: boolean, ...args: Args) => Promise<Comparison>,
  ): void {
    tools.addMethod(chai.Assertion.prototype, method, function (this: object, ...args: unknown[]) {
      const [value, negated, label] = ["object", "negate", "message"].map((name) =>
        tools.flag(this, name),
      );
      // Made now, while the stack still holds the test's line.
      const failure = new chai.AssertionError("");
      const work = check(value, Boolean(negated), ...(args as Args)).then((compare) => () => {
        const lines = compare();
        if (lines.length === 0) return;
        // Read first: V8 writes the stack's header on first use, from the message at that time.
        const { stack } = failure;
        failure.message = (label ? `${label}: ` : "") + failureText(lines);
        failure.stack = stack?.replace(/^.*/, () => `${failure.name}: ${failure.message}`);
        throw failure;
      });
      return currentRun()?.awaits.watch(method, work) ?? work.then((conclude) => conclude());
    });
  }
  define("matchTableSnapshot", matchSnapshot);
  define("matchTable", matchLiteral);
}

/** Misuse throws at once, since without the hooks nothing would notice a lost rejection. */
function matchSnapshot(
  value: unknown,
  negated: boolean,
  options: SnapshotOptions = {},
): Promise<Comparison> {
  const run = currentRun();
  if (!run) {
    throw new Error(
      "matchTableSnapshot needs its mocha hooks. In a file that mocha loads with --require, add: " +
        'export { mochaHooks } from "fusebook/testing";',
    );
  }
  if (negated) throw new TypeError("matchTableSnapshot cannot be negated. Use .not.matchTable().");
  checkSnapshotOptions(options);
  const { testFile, key } = run.claim(options.name);
  return subjectOf(value, options).then((subject) => () => run.store.match(testFile, key, subject));
}

function matchLiteral(
  value: unknown,
  negated: boolean,
  expected: string,
  options: MatchOptions = {},
): Promise<Comparison> {
  checkValue("The expected table", expected, aString);
  checkMatchOptions(options);
  return subjectOf(value, options).then((subject) => () => {
    const differences = subject.differences(expected);
    if (negated) return differences.length > 0 ? [] : ["The table matches, and should not."];
    return differences.length > 0
      ? ["The table differs from the expected one.", ...differences]
      : [];
  });
}

function failureText([headline, ...details]: string[]): string {
  const hidden = details.splice(maxReportedLines).length;
  return [headline, ...details, ...(hidden ? [`and ${hidden} more`] : [])].join("\n  ");
}
