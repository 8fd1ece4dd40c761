export type DecimalMark = "." | ",";

/** The characters that may stand between thousands, besides the mark that is not the decimal one. */
const GROUP_MARKS = " '’\u00a0\u202f\u2009";

/** What stands for a missing value in a column that is not text, in lower case. */
const MISSING = new Set([
  ...[
    "na",
    "n/a",
    "n.a.",
    "<na>",
    "null",
    "none",
    "nil",
    "nat",
    "\\n",
    "-",
    "--",
    "–",
    "—",
    ".",
    "?",
  ],
  ...["#n/a", "#na", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!"],
]);

export function isMissingMarker(text: string): boolean {
  return text.length <= 7 && MISSING.has(text.toLowerCase());
}

export const NON_FINITE = /^[+-]?(?:NaN|nan|NAN|[iI]nf(?:inity)?|INF(?:INITY)?)$/;

/** Every character that could group thousands beside this decimal mark. */
export function groupMarks(decimal: DecimalMark): string {
  return (decimal === "." ? "," : ".") + GROUP_MARKS;
}

export interface Numeral {
  /** As JavaScript spells it. */
  readonly plain: string;
  readonly isWhole: boolean;
  readonly hasFraction: boolean;
  /** The character between its thousands, if any. */
  readonly group: string | undefined;
}

const PATTERNS = {
  ".": /^([+\-−]?)(\d*|[1-9]\d{0,2}([^\d.eE])(?:\d{2,3}\3)*\d{3})(?:\.(\d*))?([eE][+-]?\d+)?$/,
  ",": /^([+\-−]?)(\d*|[1-9]\d{0,2}([^\d,eE])(?:\d{3}\3)*\d{3})(?:,(\d*))?([eE][+-]?\d+)?$/,
};

/** Reads a number written with this decimal mark, and any one of `thousands`. */
export function readNumeral(
  text: string,
  decimal: DecimalMark,
  thousands: string,
): Numeral | undefined {
  const match = PATTERNS[decimal].exec(text);
  if (!match) return undefined;
  const [, sign, whole, group, fraction, exponent = ""] = match;
  if ((!whole && !fraction) || (group && !thousands.includes(group))) return undefined;
  const digits = group ? whole.replaceAll(group, "") : whole;
  const point = fraction === undefined ? "" : `.${fraction}`;
  const plain = `${sign === "" || sign === "+" ? "" : "-"}${digits}${point}${exponent}`;
  return { plain, isWhole: !point && !exponent, hasFraction: point !== "", group };
}

/** A number as a ledger or a form spells it. */
export interface Amount {
  /** With plain digits, a leading minus and no currency sign. It may yet be no number. */
  readonly bare: string;
  readonly currency: string;
}

const CURRENCY = /^([(\-−]?)(\p{Sc})\s?|\s?(\p{Sc})(?=[)-]?$)/u;

/** Reads `$5`, `5 €`, `(5)`, `5-` and `５`. Undefined if the text has none of these marks. */
export function readAmount(text: string): Amount | undefined {
  const narrow = text.replace(/[＄-９]/g, (wide) => wide.normalize("NFKC"));
  const sign = CURRENCY.exec(narrow);
  const bare = narrow.replace(CURRENCY, "$1").replace(/^\((.+)\)$|^(.+)-$/, "-$1$2");
  return bare === text ? undefined : { bare, currency: sign?.[2] ?? sign?.[3] ?? "" };
}

export function isIpAddress(text: string): boolean {
  return /^(?:(?:25[0-5]|2[0-4]\d|1?\d?\d)(?:\.(?!$)|$)){4}$/.test(text);
}

/** A postcode or a telephone number, which as a number would lose its zeros or its plus sign. */
export function isCode(text: string): boolean {
  return /^(?:0\d+|\+\d{8,})$/.test(text);
}
