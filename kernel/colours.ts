const codes = { red: 31, green: 32, cyan: 36 };

/** `text` in an ANSI colour, which Jupyter and terminals both show. */
export function paint(colour: keyof typeof codes, text: string): string {
  return `\x1b[${codes[colour]}m${text}\x1b[39m`;
}
