export { connectSpark, type SparkOptions } from "./connect.js";
export { SparkError } from "./errors.js";
export type {
  SparkCsvOptions,
  SparkReadOptions,
  SparkSettings,
  SparkWriteOptions,
} from "./file-options.js";
export { SparkContext, type SparkPaths } from "./spark-context.js";
