import { listNames, PlanError, quote, suggest } from "../errors.js";
import { type Identifier, isNamed, parseIdentifiers } from "../expr/scope.js";
import { scan } from "../plan/basic.js";
import type { Plan } from "../plan/plan.js";
import { requalify } from "../plan/project.js";
import type { TableSource } from "../tables/table-source.js";

export type Relation =
  | Readonly<{ kind: "table"; source: TableSource }>
  | Readonly<{ kind: "view"; plan: Plan; definition?: string }>;

/** Named things of one kind. A bare name matches exactly, or else the one that differs in case. */
export class Namespace<T> {
  readonly entries = new Map<string, T>();

  constructor(private readonly noun: string) {}

  get names(): string[] {
    return [...this.entries.keys()];
  }

  /** The name as it is stored, if there is one. */
  find(name: Identifier): string | undefined {
    if (this.entries.has(name.text)) return name.text;
    const found = this.names.filter((candidate) => isNamed(candidate, name, true));
    return found.length === 1 ? found[0] : undefined;
  }

  lookUp(name: Identifier): T | undefined {
    const stored = this.find(name);
    return stored === undefined ? undefined : this.entries.get(stored);
  }

  get(name: Identifier): T {
    const entry = this.lookUp(name);
    if (entry) return entry;
    const { noun, names } = this;
    const known =
      names.length > 0 ? `The ${noun}s are ${listNames(names)}.` : "None is registered.";
    throw new PlanError(
      `No ${noun} named ${quote(name.text)}.${suggest(name.text, names)} ${known}`,
    );
  }

  remove(name: Identifier): boolean {
    const stored = this.find(name);
    return stored !== undefined && this.entries.delete(stored);
  }
}

export type Schema = Namespace<Relation>;
export type Catalog = Namespace<Schema>;

export const DEFAULT_CATALOG = "datafusion";
export const DEFAULT_SCHEMA = "public";

export function newSchema(): Schema {
  return new Namespace("table");
}

export function newCatalog(): Catalog {
  return new Namespace("schema");
}

/** `table`, `schema.table` or `catalog.schema.table`. */
export type TableName = readonly Identifier[];

export function parseTableName(text: string): TableName {
  const parts = parseIdentifiers(text);
  if (parts && parts.length >= 1 && parts.length <= 3) return parts;
  throw new PlanError(
    `${quote(text)} is not a table name. Write table, schema.table or catalog.schema.table, with double quotes around a part that has a dot.`,
  );
}

/** A session's catalogs, which hold schemas, which hold tables and views. */
export class Catalogs extends Namespace<Catalog> {
  constructor() {
    super("catalog");
    const catalog = newCatalog();
    catalog.entries.set(DEFAULT_SCHEMA, newSchema());
    this.entries.set(DEFAULT_CATALOG, catalog);
  }

  /** The schema that a table name points into, and the name's last part. */
  locate(name: TableName): { schema: Schema; table: Identifier } {
    const [catalog, schema, table] = withDefaults(name);
    return { schema: this.get(catalog).get(schema), table };
  }

  lookUpTable(name: TableName): Relation | undefined {
    const [catalog, schema, table] = withDefaults(name);
    return this.lookUp(catalog)?.lookUp(schema)?.lookUp(table);
  }

  /** Replaces what has that name, so that a notebook cell can be run again. */
  register(name: TableName, relation: Relation): void {
    const { schema, table } = this.locate(name);
    schema.entries.set(table.text, relation);
  }

  /** A plan that reads the table or view, with new column ids each time. */
  read(name: TableName): Plan {
    const { schema, table } = this.locate(name);
    const relation = schema.get(table);
    const qualifier = schema.find(table) ?? table.text;
    return relation.kind === "view"
      ? requalify(relation.plan, qualifier)
      : scan(relation.source, qualifier);
  }
}

function withDefaults(name: TableName): TableName {
  const defaults = [DEFAULT_CATALOG, DEFAULT_SCHEMA].map((text) => ({ text, quoted: true }));
  return [...defaults.slice(0, 3 - name.length), ...name];
}
