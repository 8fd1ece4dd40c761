const token = /'[^']*(?:'|$)|--.*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\n]|"")*"?|\$?\p{ID_Continue}+|[^]/gu;

/** Splits SQL, which may be half typed, into strings, comments, names and single characters. */
export function tokensOf(sql: string): { text: string; offset: number }[] {
  return Array.from(sql.matchAll(token), (match) => ({ text: match[0], offset: match.index }));
}
