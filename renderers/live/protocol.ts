// What a live output and the JupyterLab extension say to each other, as JSON.

/** Stands in a bundle beside the still forms. Its content is a `LiveOutput`. */
export const liveType = "application/vnd.fusebook.live+json";

export interface LiveOutput {
  /** Names the view in the kernel that made it. */
  readonly id: string;
  readonly kind: "table" | "controls";
}

export type ControlSpec = { readonly name: string; readonly label: string } & (
  | {
      readonly kind: "slider";
      readonly min: number;
      readonly max: number;
      readonly step: number;
      readonly value: number;
    }
  /** `value` is a position among the `options`. */
  | { readonly kind: "menu"; readonly options: readonly string[]; readonly value: number }
  | { readonly kind: "text"; readonly value: string }
);

/** Without `values`, it asks for the controls. With them, for the function's result as a bundle. */
export interface ControlsRequest {
  readonly values?: readonly (number | string)[];
}

export interface ControlsAnswer {
  readonly controls: readonly ControlSpec[];
  /** What the function's first run printed. Later runs' prints are among the reply's `outputs`. */
  readonly printed: readonly Record<string, unknown>[];
  readonly bundle: Record<string, unknown>;
}

/** What the user has asked of a table. Columns go by position, since two may share a name. */
export interface TableQuery {
  readonly search: string;
  /** Each as it was typed, such as `>100`. */
  readonly filters: readonly { readonly column: number; readonly text: string }[];
  readonly sort: readonly { readonly column: number; readonly ascending: boolean }[];
}

/** Positions from `start` up to, and without, `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** The rows of a page, which is what the extension asks for at a time. */
export const pageRows = 100;

/** A value's text, with control codes escaped; or a shorter text for the grid, and the whole. */
export type LiveCell = null | string | readonly [short: string, whole: string];

export interface LiveColumn {
  readonly name: string;
  readonly type: string;
  readonly isNumeric: boolean;
  /** False for a type that has no text to search. */
  readonly isSearched: boolean;
}

/** A bar of a column's distribution: a range of values, or one of the commonest. */
export interface Bar {
  readonly label: string;
  readonly count: number;
}

export interface LiveProfile {
  readonly rows: number;
  readonly nulls: number;
  readonly histogram?: readonly Bar[];
  readonly commonest?: readonly Bar[];
}

/** Work that the user did not ask for has a budget, past which its answer is null. */
interface Budgeted {
  readonly query: TableQuery;
  readonly budgetMs?: number;
}

/** By kind, each question to a table and its answer. */
export interface TableExchanges {
  open: [
    object,
    {
      readonly columns: readonly LiveColumn[];
      /** Of the whole frame, if it is known yet. */
      readonly rowCount?: number;
      readonly shownRows: number;
    },
  ];
  /** Fewer rows than were asked for mean that the result has ended. */
  page: [{ readonly query: TableQuery; readonly rows: Span; readonly columns: Span }, LiveCell[][]];
  count: [Budgeted, number | null];
  profile: [Budgeted & { readonly column: number }, LiveProfile | null];
  code: [{ readonly query: TableQuery }, string];
  save: [{ readonly query: TableQuery }, { readonly path: string; readonly rows: number }];
}

export type TableRequest = {
  [Kind in keyof TableExchanges]: { readonly kind: Kind } & TableExchanges[Kind][0];
}[keyof TableExchanges];

/** The data of a comm message to the kernel. One without a `view` only makes another give way. */
export interface ViewQuestion {
  readonly view?: string;
  readonly request?: object;
  /** Whether it is given up as soon as anything else waits for the kernel. */
  readonly givesWay?: boolean;
}

/** The data of the kernel's reply. */
export interface ViewReply {
  readonly answer?: unknown;
  readonly error?: {
    readonly ename: string;
    readonly evalue: string;
    readonly traceback?: readonly string[];
  };
  /** It was given up, and can be asked again. */
  readonly gaveWay?: boolean;
  /** What was printed or displayed on the way. */
  readonly outputs: readonly Record<string, unknown>[];
}
