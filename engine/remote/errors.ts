import { ExecutionError } from "../errors.js";

/** A Spark server could not be reached, refused a request, or failed a query. */
export class SparkError extends ExecutionError {
  /** @internal */
  override name = "SparkError";
}
