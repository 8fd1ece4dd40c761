/** Stands for a character that a dialect lacks: no UTF-8 has this byte. */
export const NONE = 0xff;

/** How a file spells its rows. The characters are ASCII codes. */
export interface Dialect {
  readonly delimiter: number;
  readonly quote: number;
  /** Inside quotes, makes the next quote or escape literal. A doubled quote always is. */
  readonly escape: number;
  /** Starts a line that is no row. */
  readonly comment: number;
  /** Whether spaces and tabs around a field are dropped. */
  readonly trim: boolean;
}
