export type TableFormat = "delta" | "iceberg";

/** How to read a Delta Lake table. */
export interface DeltaReadOptions {
  /** The number of a commit, from 0. By default the latest. */
  readonly version?: number;
}

/** How to read an Iceberg table. */
export interface IcebergReadOptions {
  /** A snapshot's ID, or the name of a tag or a branch. By default the current snapshot. */
  readonly snapshot?: bigint | number | string;
}
