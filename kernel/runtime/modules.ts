import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { compileFunction, constants } from "node:vm";
import { providedPackage } from "../compiler/packages.js";
import { ts } from "../compiler/tslab.js";
import { fileStamp, statsOf } from "../text-file.js";
import { shielded } from "./break-in.js";

type Namespace = Record<string, unknown>;

const unresolvedCodes = ["ERR_MODULE_NOT_FOUND", "ERR_UNSUPPORTED_DIR_IMPORT"];

/** Loads what cells import: packages through Node's own loader, and the user's TypeScript files. */
export class Modules {
  private readonly own = new Map<string, { stamp: string | undefined; exports: Namespace }>();

  constructor(
    private readonly fusebookRoot: string,
    /** Makes the module that `tslab` stands for. */
    private readonly tslab: () => object,
    /** Told of each TypeScript file that is compiled, for tracebacks. */
    private readonly onCompiled: (path: string, source: string, sourceMap: string) => void,
  ) {}

  async import(specifier: string, folder: string): Promise<object> {
    if (specifier === "tslab") return this.tslab();
    if (providedPackage.test(specifier)) return importFrom(this.fusebookRoot, specifier);
    const path = findTypeScript(specifier, folder);
    if (path) return this.importTypeScript(path);
    if (specifier.endsWith(".json")) return withCommonJs({ default: requireIn(folder)(specifier) });
    return withCommonJs(await importLeniently(folder, specifier));
  }

  /** The `require` of code in `folder`. It gives the same instances of our packages as `import`. */
  requireFor(folder: string): NodeJS.Require {
    const [local, provided] = [requireIn(folder), requireIn(this.fusebookRoot)];
    const load = (id: string): unknown => {
      if (id === "tslab") return this.tslab();
      if (id === "apache-arrow") return provided(provided.resolve(id).replace(/\.js$/, ".mjs"));
      return providedPackage.test(id) ? provided(id) : local(id);
    };
    return Object.assign(load, local);
  }

  /** After an edit to one of the user's files, the next import runs each of them anew. */
  forgetEdited(): void {
    if ([...this.own].some(([path, { stamp }]) => fileStamp(path) !== stamp)) this.own.clear();
  }

  private async importTypeScript(path: string): Promise<Namespace> {
    const known = this.own.get(path);
    if (known) return known.exports;
    const exports: Namespace = {};
    this.own.set(path, { stamp: fileStamp(path), exports }); // First, as imports may form a cycle.
    try {
      await this.runTypeScript(path, exports);
      return exports;
    } catch (error) {
      this.own.delete(path);
      throw error;
    }
  }

  /** Runs the file as CommonJS, once its imports have been loaded as a cell's are. */
  private async runTypeScript(path: string, exports: Namespace): Promise<void> {
    const source = readFileSync(path, "utf8");
    const { outputText, sourceMapText = "" } = shielded(() => transpile(source, path));
    this.onCompiled(path, source, sourceMapText);
    const loaded = new Map<string, object>();
    // Read from the output, in which imports of mere types are gone.
    for (const { fileName } of ts.preProcessFile(outputText, true, true).importedFiles) {
      const namespace = await this.import(fileName, dirname(path));
      const isOwn = findTypeScript(fileName, dirname(path)) !== undefined;
      loaded.set(fileName, isOwn ? namespace : { ...namespace, __esModule: true });
    }
    const fallback = this.requireFor(dirname(path));
    const run = compileFunction(outputText, ["exports", "require"], { filename: path });
    run(exports, (id: string) => loaded.get(id) ?? fallback(id));
  }
}

function transpile(source: string, fileName: string): ReturnType<typeof ts.transpileModule> {
  const compilerOptions = {
    module: ts.ModuleKind.CommonJS,
    target: ts.ScriptTarget.ES2022,
    esModuleInterop: true,
    experimentalDecorators: true,
    sourceMap: true,
  };
  return ts.transpileModule(source, { fileName, compilerOptions });
}

function findTypeScript(specifier: string, folder: string): string | undefined {
  if (!specifier.startsWith(".") && !isAbsolute(specifier)) return undefined;
  const path = resolve(folder, specifier);
  return [path.replace(/\.(m?)js$/, ".$1ts"), `${path}.ts`, join(path, "index.ts")].find(
    (candidate) => /\.m?ts$/.test(candidate) && statsOf(candidate)?.isFile(),
  );
}

function requireIn(folder: string): NodeJS.Require {
  return createRequire(join(folder, "cell.js"));
}

/** `import()` as a file in `folder` would do it. */
function importFrom(folder: string, specifier: string): Promise<Namespace> {
  const load = compileFunction("return import(specifier)", ["specifier"], {
    filename: join(folder, "cell.js"),
    importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
  });
  return load(specifier) as Promise<Namespace>;
}

/** Also takes a path without its extension, as the type check does. */
async function importLeniently(folder: string, specifier: string): Promise<Namespace> {
  try {
    return await importFrom(folder, specifier);
  } catch (error) {
    if (!unresolvedCodes.includes((Object(error) as { code: string }).code)) throw error;
    let path: string;
    try {
      path = requireIn(folder).resolve(specifier);
    } catch {
      throw error;
    }
    return importFrom(folder, pathToFileURL(path).href);
  }
}

/** Node sees only some of a CommonJS module's names, while the type check promises them all. */
function withCommonJs(namespace: Namespace): object {
  const exported = Object(namespace.default) as Namespace;
  if (exported.__esModule) return exported;
  return new Proxy(namespace, {
    get: (target, name: string) => (name in target || name === "then" ? target : exported)[name],
  });
}
