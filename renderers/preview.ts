import type { Table } from "apache-arrow";

/** The first rows of a result. */
export interface Preview {
  /** The rows to show. */
  readonly table: Table;
  /** Whether the result goes on after them. */
  readonly hasMore: boolean;
}
