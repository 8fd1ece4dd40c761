// Data on standard input, as a table for `fusebook sql`.
import { buffer as readAll } from "node:stream/consumers";
import { memoryFile } from "../../engine/sources/files/input-file.js";
import { leadingBytes } from "../../engine/sources/text/sample.js";
import type { DataFrame, SessionContext } from "../../index.js";
import { UserError } from "../user-error.js";

const READERS = [
  [/^PAR1/, "readParquet"],
  [/^(?:ARROW1|\xff{4})/, "readArrow"],
  [/^Obj[^ -~\t\r\n].*avro\./s, "readAvro"],
  // After a byte-order mark, and with the zeros of UTF-16 left out.
  [/^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*(?:\[\s*)?(?:\{\s*["}]|\])/, "readJson"],
] as const;

export function namesStdin(script: string): boolean {
  return /\b(?:from|join|describe)\s+"?stdin\b/i.test(script);
}

/** A pipe has no name, so its first bytes tell the format. It is held in memory, as a query may read it twice. */
export async function pipedTable(ctx: SessionContext): Promise<DataFrame> {
  if (process.stdin.isTTY)
    throw new UserError("The query reads standard input, but nothing is piped in.");
  const bytes = await readAll(process.stdin);
  if (bytes.length === 0) throw new UserError("The query reads standard input, which is empty.");
  const start = leadingBytes(memoryFile(bytes)).toString("latin1", 0, 256).replaceAll("\0", "");
  return ctx[READERS.find(([pattern]) => pattern.test(start))?.[1] ?? "readCsv"](bytes);
}
