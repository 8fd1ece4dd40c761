import { checkString } from "../arguments.js";
import { PlanError, quote } from "../errors.js";
import { type Identifier, parseIdentifiers } from "../expr/scope.js";
import {
  type Catalog as Schemas,
  type Namespace,
  newSchema,
  type Schema as Tables,
} from "../session/catalog.js";
import type { Session } from "../session/session.js";
import { DataFrame } from "./dataframe.js";

/** A set of schemas. A table in one is `catalog.schema.table`. */
export class Catalog {
  /** @internal */
  constructor(
    private readonly session: Session,
    /** Its name in the session. */
    readonly name: string,
    private readonly schemas: Schemas,
  ) {}

  /** The names of its schemas. */
  schemaNames(): string[] {
    return this.schemas.names;
  }

  /** One of its schemas. */
  schema(name = "public"): CatalogSchema {
    const wanted = identifier(name);
    const tables = this.schemas.get(wanted);
    return new CatalogSchema(this.session, this.name, this.schemas.find(wanted) ?? name, tables);
  }

  /** Adds an empty schema, unless it has one of that name, and gives it. */
  createSchema(name: string): CatalogSchema {
    addIfMissing(this.schemas, name, newSchema);
    return this.schema(name);
  }

  /** Removes a schema with all its tables, and says whether there was one. */
  deregisterSchema(name: string): boolean {
    return this.schemas.remove(identifier(name));
  }
}

/** A set of tables and views. To add one, register it under `catalog.schema.table`. */
export class CatalogSchema {
  /** @internal */
  constructor(
    private readonly session: Session,
    /** The name of the catalog that holds it. */
    readonly catalogName: string,
    /** Its name in that catalog. */
    readonly name: string,
    private readonly tables: Tables,
  ) {}

  /** The names of its tables and views. */
  tableNames(): string[] {
    return this.tables.names;
  }

  /** One of its tables or views. */
  table(name: string): DataFrame {
    const path = [this.catalogName, this.name].map((text) => ({ text, quoted: true }));
    return new DataFrame(this.session, this.session.catalogs.read([...path, identifier(name)]));
  }
}

/** @internal */
export function identifier(name: string): Identifier {
  const parts = parseIdentifiers(checkString("A name", name));
  if (parts?.length === 1) return parts[0];
  throw new PlanError(
    `${quote(name)} is not a single name. Put double quotes around one that has a dot.`,
  );
}

/** @internal */
export function addIfMissing<T>(namespace: Namespace<T>, name: string, create: () => T): void {
  const wanted = identifier(name);
  if (!namespace.lookUp(wanted)) namespace.entries.set(wanted.text, create());
}
