import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type Handlebars from "handlebars";

export type Template = (model: object) => string;

const partials = ["parts", "content", "header", "cell", "table"];
const assets = new Map<string, string>();
const templates = new Map<string, Template>();
let environment: typeof Handlebars | undefined;

/** Compiles a template, in which the built-in ones are partials. Throws if its syntax is wrong. */
export function compileTemplate(source: string): Template {
  let template = templates.get(source);
  if (!template) {
    environment ??= createEnvironment();
    template = environment.compile(environment.parse(source), { preventIndent: true });
    templates.set(source, template);
  }
  return template;
}

/** Fills in one of the templates in this folder. */
export function fill(name: string, model: object): string {
  return compileTemplate(asset(`${name}.hbs`))(model);
}

/** A stylesheet in this folder, on one line, since every output carries a copy. */
export function stylesheet(name: string): string {
  return asset(`${name}.css`)
    .replace(/\/\*.*?\*\//gs, "")
    .replace(/\s+/g, " ")
    .replace(/ ?([{};]) ?|([:,]) /g, "$1$2")
    .trim();
}

function createEnvironment(): typeof Handlebars {
  const handlebars: typeof Handlebars = createRequire(import.meta.url)("handlebars");
  const created = handlebars.create();
  for (const name of partials) created.registerPartial(name, (model) => fill(name, model));
  return created;
}

function asset(file: string): string {
  let text = assets.get(file);
  if (text === undefined) {
    text = readFileSync(new URL(file, import.meta.url), "utf8")
      .replaceAll("\r\n", "\n")
      .trimEnd();
    assets.set(file, text);
  }
  return text;
}
