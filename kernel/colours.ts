/** The codes that start and end each style. Other colours are faint on JupyterLab's error pink. */
const codes = { red: [31, 39], green: [32, 39], bold: [1, 22], alarm: ["1;31", "22;39"] };

/** `text` in an ANSI style, which Jupyter and terminals both show. */
export function paint(style: keyof typeof codes, text: string): string {
  const [start, end] = codes[style];
  return `\x1b[${start}m${text}\x1b[${end}m`;
}
