import { FileReaders } from "./file-readers.js";

/** The methods of a SessionContext that take SQL. */
export abstract class SqlMethods extends FileReaders {}
