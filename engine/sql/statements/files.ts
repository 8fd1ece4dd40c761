import type { Plan } from "../../plan/plan.js";
import type { CopyTo, CreateExternalTable, FileClauses } from "../syntax/statement-ast.js";
import { unsupported } from "../syntax/tree.js";
import type { Run } from "./run.js";
import type { DeclaredColumn } from "./table-definition.js";

export function createExternalTable(_node: CreateExternalTable, _run: Run): Promise<void> {
  throw unsupported("CREATE EXTERNAL TABLE");
}

export function copyTo(_node: CopyTo, _run: Run): Promise<number> {
  throw unsupported("COPY");
}

export function appendToFiles(
  _rows: Plan,
  _columns: readonly DeclaredColumn[],
  _file: FileClauses,
  _run: Run,
): Promise<number> {
  throw unsupported("INSERT into an external table");
}
