"""In tslab's own kernel, which knows nothing of Fusebook, display() gives the HTML table."""

import json
import os
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parents[2]
CELL = """import { SessionContext, display } from "fusebook";
const df = new SessionContext().fromRows([{ tag: "<b>", n: 42 }]);
await display(df);"""

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    (folder / "node_modules").mkdir()
    (folder / "node_modules/fusebook").symlink_to(ROOT)
    (folder / "kernels/tslab").mkdir(parents=True)
    script = str((ROOT / "node_modules/tslab/bin/tslab").resolve())
    argv = ["node", script, "kernel", "--config-path", "{connection_file}"]
    spec = {"argv": argv, "display_name": "tslab", "language": "typescript"}
    (folder / "kernels/tslab/kernel.json").write_text(json.dumps(spec))
    os.environ["JUPYTER_PATH"] = name

    cell = nbformat.v4.new_code_cell(CELL)
    notebook = nbformat.v4.new_notebook(cells=[cell])
    NotebookClient(notebook, kernel_name="tslab", timeout=120, allow_errors=True).execute(cwd=name)

outputs = notebook.cells[0].outputs
assert [output.output_type for output in outputs] == ["display_data"], outputs
html = outputs[0].data["text/html"]
assert ">&lt;b&gt;</td>" in html and ">42</td>" in html, html
print("stock tslab: ok")
