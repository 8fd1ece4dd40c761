import { basename } from "node:path";
import { FusebookError, SessionContext } from "../../index.js";
import { UserError } from "../user-error.js";

interface TypesOptions {
  readonly name?: string;
  readonly bigint?: boolean;
}

/** Prints a module with the row type of a file. */
export function types(path: string, { name = nameFor(path), bigint }: TypesOptions): void {
  if (!/^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(name)) {
    throw new UserError(
      `--name must be a name for a type, such as Sale, and not ${JSON.stringify(name)}.`,
    );
  }
  try {
    const columns = new SessionContext().readFile(path).rowFields(bigint ? "bigint" : "auto");
    const lines = (print: (column: (typeof columns)[number]) => string): string =>
      columns.map((column) => `  ${print(column)}\n`).join("");
    const [type, constant] = [name[0].toUpperCase(), name[0].toLowerCase()].map(
      (first) => `${first}${name.slice(1)}Row`,
    );
    process.stdout.write(
      'import { rowType } from "fusebook";\n\n' +
        `export interface ${type} {\n${lines((each) => `${key(each.name)}: ${each.scriptType};`)}}\n\n` +
        `export const ${constant} = rowType<${type}>({\n` +
        // In an object, a plain `__proto__:` would set the prototype.
        lines(
          (each) =>
            `${each.name === "__proto__" ? '["__proto__"]' : key(each.name)}: ${JSON.stringify(each.type)},`,
        ) +
        (bigint ? '}, { int64: "bigint" });\n' : "});\n"),
    );
  } catch (error) {
    throw error instanceof FusebookError ? new UserError(error.message) : error;
  }
}

/** `DailySales` for daily-sales.csv.gz. */
function nameFor(path: string): string {
  const words =
    basename(path)
      .replace(/\..*/, "")
      .match(/[\p{L}\d]+/gu) ?? [];
  const name = words.map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join("");
  return /^\p{L}/u.test(name) ? name : `Data${name}`;
}

function key(name: string): string {
  return /^[a-z_$][\w$]*$/i.test(name) ? name : JSON.stringify(name);
}
