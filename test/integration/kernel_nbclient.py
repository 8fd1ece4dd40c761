"""Runs a notebook on the installed kernel with nbclient, and compares it with the saved file.

The saved file is written by `fusebook docs`, so this also holds that writer to nbformat's.
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient


def outputs(notebook):
    return [(cell.get("execution_count"), cell.get("outputs")) for cell in notebook.cells]


path = Path(sys.argv[1])
text = path.read_text(encoding="utf-8")
saved, executed = (nbformat.reads(text, as_version=4) for _ in range(2))
nbformat.validate(saved)
assert nbformat.writes(saved) + "\n" == text, f"{path} is not in Jupyter's own layout"

resources = {"metadata": {"path": str(path.parent)}}
NotebookClient(executed, kernel_name="fusebook", timeout=120, resources=resources).execute()
nbformat.validate(nbformat.reads(nbformat.writes(executed), as_version=4))
for ours, theirs in zip(outputs(executed), outputs(saved), strict=True):
    assert ours == theirs, f"nbclient gave\n{ours}\nbut the file holds\n{theirs}"

tables = [
    output
    for cell in executed.cells
    for output in cell.get("outputs", [])
    if output.output_type == "execute_result" and {"text/plain", "text/html"} <= set(output.data)
]
assert tables, "no cell gave a table"
print(f"{path}: nbclient gave the saved outputs, {len(tables)} tables among them")
