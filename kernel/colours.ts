/** The codes that start and end each style. Other colours, and bold red, are faint in JupyterLab. */
const codes = { red: [31, 39], green: [32, 39], bold: [1, 22] };

/** `text` in an ANSI style, which Jupyter and terminals both show. */
export function paint(style: keyof typeof codes, text: string): string {
  const [start, end] = codes[style];
  return `\x1b[${start}m${text}\x1b[${end}m`;
}
