import { type MochaSuite, type MochaTest, Run } from "./run.js";
import { isSet } from "./store.js";

interface HookContext {
  readonly currentTest: MochaTest;
  readonly test: { readonly parent: MochaSuite };
}

let run: Run | undefined;

export function currentRun(): Run | undefined {
  return run;
}

/**
 * Mocha's root hooks, which name and save snapshots and catch a forgotten `await`. Re-export them
 * from a file that mocha loads with `--require`.
 */
export const mochaHooks: Record<"beforeAll" | "beforeEach" | "afterEach" | "afterAll", () => void> =
  {
    beforeAll() {
      run = new Run();
    },
    beforeEach(this: HookContext) {
      run?.startTest(this.currentTest);
    },
    afterEach() {
      run?.endTest();
    },
    afterAll(this: HookContext) {
      const finished = run;
      run = undefined;
      const report = finished?.finish(this.test.parent) ?? [];
      // On stderr, so that a reporter's JSON or XML stays valid.
      if (report.length > 0) process.stderr.write(`\n${report.join("\n")}\n`);
      const forgotten = finished?.awaits.takeForgotten();
      if (forgotten) throw forgotten;
      if (finished?.store.obsolete && isSet(process.env.FAIL_OBSOLETE_SNAPSHOTS)) {
        throw new Error("Some snapshots are obsolete, and FAIL_OBSOLETE_SNAPSHOTS is set.");
      }
    },
  };
