// Every type as a sort key, a group key and a value that passes through.
import { columnFor, everyType, SAMPLES } from "../harness/samples.js";

export const tables = { t: everyType(24) };
export const cases = { "every type passes through": ({ t }) => t };

for (const type of Object.keys(SAMPLES)) {
  const name = columnFor(type);
  cases[`distinct ${type}`] = {
    query: ({ t, col }) => t.aggregate([col(name)], []),
    unordered: true,
  };
  cases[`distinct pairs with ${type}`] = {
    query: ({ t, col }) => t.aggregate([col("boolean"), col(name === "boolean" ? "g" : name)], []),
    unordered: true,
  };
  for (const ascending of [true, false]) {
    for (const nullsFirst of [true, false]) {
      cases[`sort ${type} ${JSON.stringify({ ascending, nullsFirst })}`] = ({ t, col }) =>
        t.sort(col(name).sort({ ascending, nullsFirst }), col("id")).select("id");
    }
  }
}
