import { expect } from "chai";
import { SessionContext } from "fusebook";

/** A context with the table `t`, and ways to run SQL on it. */
export function newSession() {
  const ctx = new SessionContext();
  const t = ctx.fromColumns(
    { id: [1, 2, 3], Name: ["a", "b", null], "Unit Price": [0.5, 2, 4] },
    { name: "t" },
  );
  const rows = async (sql, params) => rowsOf(await ctx.run(sql, params));
  const failure = (sql, params) =>
    rows(sql, params).then(
      () => expect.fail(`No error from: ${sql}`),
      (error) => error,
    );
  return { ctx, t, rows, failure, message: async (...args) => (await failure(...args)).message };
}

export async function rowsOf(frame) {
  return (await frame.toArray()).map(Object.values);
}
