// Writes docs/functions.md from the doc comments of `functions`. With --check, it only compares.
import { join, relative } from "node:path";
import { functions } from "fusebook";
import ts from "typescript";
import { builtins } from "#engine/functions/builtins.js";
import { code, emit, markdownTable, root } from "./generated-file.js";

/** By their files in engine/api/functions. */
const FAMILIES = {
  aggregate: "Aggregates",
  window: "Windows",
  math: "Maths",
  conditional: "Conditions",
  string: "Strings",
  regex: "Regular expressions",
  datetime: "Dates and times",
  hashing: "Hashes and encodings",
  array: "Lists",
  lambda: "Lists",
  struct: "Structs",
  map: "Maps",
  meta: "Types",
};
const OTHER = "Expressions";

const folder = join(root, "dist", "engine", "api", "functions");
const entry = join(folder, "index.d.ts");
const options = { module: ts.ModuleKind.NodeNext, types: [], strict: true };
const program = ts.createProgram([entry], options);
const checker = program.getTypeChecker();

function describe(exported) {
  const symbol =
    exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
  const doc = ts.displayPartsToString(symbol.getDocumentationComment(checker));
  const [family] = relative(folder, symbol.declarations[0].getSourceFile().fileName).split(/[-.]/);
  const signatures = checker.getTypeOfSymbol(symbol).getCallSignatures();
  return {
    name: exported.name,
    family: FAMILIES[family] ?? OTHER,
    doc: doc.replace(/\s+/g, " "),
    forms: [...new Set(signatures.map((signature) => parameterList(signature).join(", ")))],
    aliasOf: /^Another name for `(\w+)`\.$/.exec(doc)?.[1],
  };
}

function parameterList({ parameters }) {
  return parameters.map(({ name, valueDeclaration: { dotDotDotToken, questionToken } }) =>
    dotDotDotToken ? `...${name}` : questionToken ? `${name}?` : name,
  );
}

const all = checker
  .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
  .filter(({ name }) => name in functions)
  .map(describe)
  .sort((a, b) => (a.name < b.name ? -1 : 1));

function section(title) {
  const rows = all
    .filter(({ family, aliasOf }) => family === title && !aliasOf)
    .map(({ name, forms, doc }) => {
      const aliases = all
        .filter(({ aliasOf }) => aliasOf === name)
        .map((alias) => code(alias.name));
      const calls = forms.map((form) => code(`${name}(${form})`)).join(" or ");
      return [calls, doc + (aliases.length > 0 ? ` Also ${aliases.join(", ")}.` : "")];
    });
  return `## ${title}\n\n${markdownTable(["Function", "Result"], rows)}`;
}

const stray = all.find(
  ({ aliasOf }) => aliasOf && !all.some((f) => f.name === aliasOf && !f.aliasOf),
);
if (stray) throw new Error(`The doc comment of ${stray.name} must name the function itself.`);

const squashed = (name) => name.replaceAll("_", "").toLowerCase();
const inApi = new Set(all.map(({ name }) => squashed(name)));
const sqlOnly = ["scalar", "aggregate", "window"]
  .flatMap((kind) => builtins.names(kind))
  .filter((name) => !inApi.has(squashed(name)));
const titles = [...new Set(Object.values(FAMILIES)), OTHER];
const link = (title) => `[${title}](#${title.toLowerCase().replaceAll(" ", "-")})`;

emit(
  "docs/functions.md",
  `<!-- Made by scripts/function-reference.js from the doc comments in engine/api/functions. -->

# Functions

These are the members of \`functions\`, usually imported as \`f\`. SQL spells them in snake case.
A plain value as an argument is a literal, except that where an aggregate or a window function
takes a column, a string names one. So \`f.trim("name")\` trims the word, and warns if a column has
that name: write \`col("name")\` or \`lit("name")\`.

${titles.map(link).join(" · ")}

${titles.map(section).join("\n\n")}

## Only in SQL

Further names: ${[...new Set(sqlOnly)].sort().map(code).join(", ")}.

Table functions, for \`FROM\`: ${builtins.names("table").map(code).join(", ")}.
`,
);
