import type { Cell, Document, PageWriter, Results } from "../notebook/document.js";
import { printInput, printOutputs } from "../notebook/transcript.js";
import { UserError } from "../user-error.js";
import { type Complain, type Example, findExamples } from "./examples.js";
import { outputEdit, transcriptEdit } from "./output-edits.js";
import { type LineEdit, SourceLines } from "./source-lines.js";

/** A Markdown file, whose `ts run` and `ts ipython` fences are its cells. */
export class MarkdownFile implements Document {
  readonly cells: readonly Cell[];
  private readonly lines: SourceLines;
  private readonly examples = new Map<Example, Cell[]>();

  constructor(
    private readonly path: string,
    private readonly text: string,
  ) {
    const complaints: string[] = [];
    const complain: Complain = (line, message) =>
      complaints.push(`${path}:${line + 1}: ${message}`);
    this.lines = new SourceLines(text);
    for (const example of findExamples(text, this.lines, complain)) {
      this.examples.set(example, cellsOf(example, complain));
    }
    if (complaints.length > 0) throw new UserError(complaints.join("\n"));
    this.cells = [...this.examples.values()].flat();
  }

  withResults(results: Results): string {
    const edits = [...this.examples].flatMap(([example, cells]) =>
      this.editFor(example, cells, results),
    );
    return this.lines.edited(edits);
  }

  toHtml(results: Results, page: PageWriter): string {
    const blocks = new Map<number, string>();
    for (const [{ start, output }, cells] of this.examples) {
      const shown = cells.filter(({ hidden }) => !hidden);
      blocks.set(start, shown.map((cell) => page.cell(cell.code, results.get(cell))).join(""));
      if (output) blocks.set(output.start, "");
    }
    return page.markdown(this.text, { blocks });
  }

  private editFor(example: Example, cells: Cell[], results: Results): LineEdit[] {
    const found = cells.flatMap((cell) => results.get(cell) ?? []);
    if (found.length < cells.length) return [];
    if (example.options.mode === "run") return [outputEdit(example, found[0], this.lines)];
    const transcript = found
      .map((result, index) => printInput(cells[index].code, result.count) + printOutputs(result))
      .join("\n");
    const reread = transcriptInputs(transcript);
    if (reread.some(({ code }, index) => code !== cells[index]?.code)) {
      throw new UserError(
        `${this.path}:${example.start + 1}: An output of this transcript looks like a prompt, ` +
          "and would be run the next time. Use a `ts run` fence for that cell.",
      );
    }
    return [transcriptEdit(example, transcript, this.lines)];
  }
}

function cellsOf({ options, content, start }: Example, complain: Complain): Cell[] {
  const { mode, hidden, error, timeoutSeconds } = options;
  const inputs = mode === "run" ? [{ code: content, line: 0 }] : transcriptInputs(content);
  const firstText = content.split("\n").findIndex((line) => line.trim() !== "");
  if (mode === "ipython" && inputs[0]?.line !== firstText) {
    complain(start, "A transcript must start with a prompt, such as `In [1]: `.");
  }
  const expectedError = error ? { line: start + 1 } : undefined;
  return inputs.map(({ code, line }) => {
    return { code, line: start + line + 2, hidden, expectedError, timeoutSeconds };
  });
}

/** The code after each `In [n]:` and the `...:` lines that follow it. The rest is old output. */
function transcriptInputs(transcript: string): { code: string; line: number }[] {
  const inputs: { code: string; line: number }[] = [];
  let isInInput = false;
  transcript.split("\n").forEach((text, line) => {
    const first = /^In \[[\d ]*\]: ?(.*)$/s.exec(text);
    const further = isInInput ? /^ *\.\.\.: ?(.*)$/s.exec(text) : null;
    if (first) inputs.push({ code: first[1], line });
    if (further) inputs[inputs.length - 1].code += `\n${further[1]}`;
    isInInput = Boolean(first ?? further);
  });
  return inputs;
}
