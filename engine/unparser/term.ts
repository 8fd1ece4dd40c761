/** One expression, as SQL. */
export interface Term {
  readonly text: string;
  /** It needs parentheses to be an operand. */
  readonly open?: boolean;
  /** If it is only a column of the FROM clause, that column's name. */
  readonly column?: string;
}

export function operand({ text, open }: Term): string {
  return open ? `(${text})` : text;
}

/**
 * SQL with `$0`, `$1`… in place of terms. It holds nothing that a user wrote, so it can be
 * searched and nested as plain text; names and strings enter only as terms.
 */
export type Template = string;

const PLACEHOLDER = /\$(\d+)/g;
const BEFORE_WHOLE = /(?:\(|, |\bWHEN |\bTHEN |\bELSE |\bWHERE |\bDISTINCT )$/;
const AFTER_WHOLE = /^(?:\)|,| AS | WHEN | THEN | ELSE | END\b)/;

export function fill(template: Template, terms: readonly Term[]): Term {
  if (/^\$\d+$/.test(template)) return terms[Number(template.slice(1))];
  const text = template.replace(PLACEHOLDER, (found, position: string, at: number) => {
    const whole =
      BEFORE_WHOLE.test(template.slice(Math.max(at - 10, 0), at)) &&
      AFTER_WHOLE.test(template.slice(at + found.length));
    const term = terms[Number(position)];
    return whole ? term.text : operand(term);
  });
  return { text, open: isOpen(template) };
}

/** The positions of the terms that the template has more than once. */
export function repeatedIn(template: Template): number[] {
  const used = [...template.matchAll(PLACEHOLDER)].map((match) => Number(match[1]));
  const seen = new Set<number>();
  return [...new Set(used.filter((position) => seen.has(position) || !seen.add(position)))];
}

/** The template, fit to be an operand in another. */
export function nested(template: Template): Template {
  return isOpen(template) ? `(${template})` : template;
}

function isOpen(template: Template): boolean {
  let depth = 0;
  for (const char of template.replace(/'[^']*'/g, "''")) {
    if (char === "(" || char === "[") depth++;
    else if (char === ")" || char === "]") depth--;
    else if (depth === 0 && (char === " " || char === "-")) return true;
  }
  return false;
}
