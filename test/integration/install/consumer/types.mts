import { col, type DataFrame, functions as f, SessionContext } from "fusebook";
import { tableSnapshots } from "fusebook/testing";

const numbers: DataFrame = new SessionContext().fromColumns({ n: [1, 2] });
export const rows: number = await numbers.aggregate([], [f.sum(col("n"))]).count();
export const plugin: object = tableSnapshots;
// @ts-expect-error -- this would pass if the package's types were `any`.
numbers.limit("ten");
