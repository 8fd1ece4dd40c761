import type { ExprNode } from "../expr/node.js";
import { DEFAULT_CATALOG, DEFAULT_SCHEMA } from "../session/catalog.js";
import type { Session } from "../session/session.js";
import type { DataType } from "../types/data-type.js";
import type { MacroBody, Statement } from "./syntax/statement-ast.js";

/** What SET can change about how SQL is read. */
export interface SqlSettings {
  readonly dialect: string;
  /** Whether a name without quotes is read in lower case. */
  readonly foldsNames: boolean;
  readonly floatsAsDecimals: boolean;
  readonly nullOrdering: string;
  readonly recursiveQueries: boolean;
  readonly informationSchema: boolean;
  readonly catalog: string;
  readonly schema: string;
  readonly takesTextLengths: boolean;
  /** These two are what a statement that writes Parquet uses where its OPTIONS are silent. */
  readonly parquetCompression: string | null;
  readonly parquetRowGroupSize: string | null;
}

export const DEFAULT_SQL_SETTINGS: SqlSettings = Object.freeze({
  dialect: "generic",
  foldsNames: true,
  floatsAsDecimals: false,
  nullOrdering: "nulls_max",
  recursiveQueries: true,
  informationSchema: true,
  catalog: DEFAULT_CATALOG,
  schema: DEFAULT_SCHEMA,
  takesTextLengths: true,
  parquetCompression: null,
  parquetRowGroupSize: null,
});

export interface Prepared {
  readonly types: readonly DataType[];
  readonly statement: Statement;
  /** How many values it takes. */
  readonly count: number;
}

export interface MacroParameter {
  readonly name: string;
  /** What its argument is cast to, if anything. */
  readonly type: DataType | null;
  readonly fallback: ExprNode | null;
}

/** A function that SQL has created. */
export interface Macro {
  readonly name: string;
  readonly parameters: readonly MacroParameter[];
  readonly returns: DataType | null;
  readonly body: MacroBody;
}

/** The part of a session that only SQL reads. */
export interface SqlState {
  settings: SqlSettings;
  /** The values given to settings that tune DataFusion's own operators. */
  readonly tuning: Map<string, string>;
  readonly prepared: Map<string, Prepared>;
  readonly macros: Map<string, Macro>;
}

const states = new WeakMap<Session, SqlState>();

export function sqlState(session: Session): SqlState {
  let state = states.get(session);
  if (!state) {
    state = {
      settings: DEFAULT_SQL_SETTINGS,
      tuning: new Map(),
      prepared: new Map(),
      macros: new Map(),
    };
    states.set(session, state);
  }
  return state;
}
