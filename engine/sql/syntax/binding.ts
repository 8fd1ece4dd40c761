import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { WebAssembly } from "../../wasm/runtime.js";
import { withSharedMemory } from "../../wasm/shared-module.js";

// The only file that knows sqlparser-ts. Its public entry starts asynchronously, while `ctx.sql`
// gives its frame at once, so this starts the package's WebAssembly module itself.

/** The syntax tree as JSON. Throws a string if the text does not parse. */
export type ParseToJson = (dialect: string, text: string) => string;

const load = createRequire(import.meta.url);

function packageFile(name: string): string {
  return join(dirname(load.resolve("@guanmingchiu/sqlparser-ts")), "..", "wasm", name);
}

/**
 * The package's own glue detaches a buffer whenever the parser's memory grows, which slows every
 * loop of the thread. The direct binding does not, but it assumes wasm-bindgen's calling convention.
 * So it must first pass a trial: after an upgrade that breaks it, SQL still works.
 */
export function bindParser(direct = directBinding): ParseToJson {
  const bytes = readFileSync(packageFile("sqlparser_rs_wasm_bg.wasm"));
  try {
    const parse = direct(bytes);
    if (passesTrial(parse)) return parse;
  } catch {
    // Whatever went wrong, the glue was made for this module.
  }
  const glue = load(packageFile("sqlparser_rs_wasm.js"));
  glue.initSync({ module: bytes });
  return glue.parse_sql_to_json_string;
}

function passesTrial(parse: ParseToJson): boolean {
  if (!JSON.stringify(JSON.parse(parse("generic", "SELECT 'é'"))).includes('"é"')) return false;
  try {
    parse("generic", "é");
    return false;
  } catch (error) {
    return typeof error === "string" && error.includes("found: é");
  }
}

interface Exports {
  readonly memory: { readonly buffer: SharedArrayBuffer };
  readonly __wbindgen_externrefs: { grow(slots: number): void; get(slot: number): unknown };
  __externref_table_dealloc(slot: number): void;
  __wbindgen_start(): void;
  __wbindgen_malloc(bytes: number, alignment: number): number;
  __wbindgen_free(address: number, bytes: number, alignment: number): void;
  /** Takes the address and length of the dialect, and of the text, and frees both. */
  parse_sql_to_json_string(
    ...strings: number[]
  ): [address: number, length: number, errorSlot: number, failed: number];
}

/** Calls the module with its memory made shared, which never detaches. */
export function directBinding(bytes: Uint8Array): ParseToJson {
  const module = new WebAssembly.Module(withSharedMemory(bytes));
  let idle: Exports | undefined;
  return (dialect, text) => {
    const parser = idle ?? instantiate(module);
    // A call that is cut short, as by Stop, leaves the instance in no state to be used again.
    idle = undefined;
    const strings = [dialect, text].flatMap((string) => {
      const length = Buffer.byteLength(string);
      const address = parser.__wbindgen_malloc(length, 1);
      view(parser, address, length).write(string);
      return [address, length];
    });
    const [address, length, errorSlot, failed] = parser.parse_sql_to_json_string(...strings);
    const result = failed
      ? parser.__wbindgen_externrefs.get(errorSlot)
      : view(parser, address, length).toString();
    if (failed) parser.__externref_table_dealloc(errorSlot);
    else parser.__wbindgen_free(address, length, 1);
    idle = parser;
    if (failed) throw result;
    return result as string;
  };
}

/**
 * The names of the imports are generated, and change with each build. Parsing to JSON calls two,
 * known by their arguments: one sets up the table of references, and one makes an error's string.
 */
function instantiate(module: object): Exports {
  const imports: Record<string, Record<string, unknown>> = {};
  let started = false;
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    (imports[from] ??= {})[name] = (...args: unknown[]) => {
      if (!started && args.length === 0) return parser.__wbindgen_externrefs.grow(4);
      const [address, length] = args;
      const isString =
        args.length === 2 && typeof address === "number" && typeof length === "number";
      if (isString && !name.includes("throw")) return view(parser, address, length).toString();
      throw new Error(`The SQL parser failed, in ${name}.`);
    };
  }
  const parser = new WebAssembly.Instance(module, imports).exports as Exports;
  parser.__wbindgen_start();
  started = true;
  return parser;
}

function view({ memory }: Exports, address: number, length: number): Buffer {
  return Buffer.from(memory.buffer, address >>> 0, length);
}
