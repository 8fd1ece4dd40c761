import type { TableSource } from "../tables/table-source.js";
import type {
  AggregateFunction,
  Argument,
  ScalarFunction,
  Settings,
  WindowFunction,
} from "./definition.js";

/** A function that gives a table. Its arguments are constants. */
export interface TableFunction {
  readonly kind: "table";
  readonly name: string;
  readonly aliases?: readonly string[];
  open(args: readonly Argument[], settings: Settings): TableSource;
}

export type FunctionDefinition =
  ScalarFunction | AggregateFunction | WindowFunction | TableFunction;
export type FunctionKind = FunctionDefinition["kind"];
type DefinitionOf<K extends FunctionKind> = Extract<FunctionDefinition, { kind: K }>;

/** Functions by their names in SQL. Each kind has its own names: `range` is of two kinds. */
export class FunctionRegistry {
  private readonly byKind: Record<FunctionKind, Map<string, FunctionDefinition>> = {
    scalar: new Map(),
    aggregate: new Map(),
    window: new Map(),
    table: new Map(),
  };

  /** Its own functions hide those of `parent`. */
  constructor(private readonly parent?: FunctionRegistry) {}

  register<T extends FunctionDefinition>(definition: T): T {
    for (const name of [definition.name, ...(definition.aliases ?? [])]) {
      this.byKind[definition.kind].set(name.toLowerCase(), definition);
    }
    return Object.freeze(definition) as T;
  }

  remove(kind: FunctionKind, name: string): boolean {
    return this.byKind[kind].delete(name.toLowerCase());
  }

  /** In any letter case. */
  find<K extends FunctionKind>(kind: K, name: string): DefinitionOf<K> | undefined {
    const own = this.byKind[kind].get(name.toLowerCase()) as DefinitionOf<K> | undefined;
    return own ?? this.parent?.find(kind, name);
  }

  /** Aliases too, sorted. */
  names(kind: FunctionKind): string[] {
    return [...new Set([...this.byKind[kind].keys(), ...(this.parent?.names(kind) ?? [])])].sort();
  }
}
