import { UnsupportedError } from "../errors.js";

/** A part of a query that a dialect cannot express with Fusebook's meaning. */
export class Refusal extends UnsupportedError {
  constructor(
    /** Such as `The function soundex`. */
    readonly subject: string,
    dialect: string,
    /** What to do instead, as a sentence. */
    readonly advice = "",
  ) {
    super(`${subject} cannot be written as ${dialect} SQL with the same meaning. ${advice}`.trim());
  }
}
