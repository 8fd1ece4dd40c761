"""Writes DataFusion's answer to each query as an Arrow file. Reads its task as JSON on stdin."""

import json
import sys
from pathlib import Path

import pyarrow as pa
from datafusion import SessionContext

task = json.load(sys.stdin)
ctx = SessionContext()
for name, path in task["tables"].items():
    ctx.register_parquet(name, path)
for name, query in task["queries"].items():
    table = ctx.sql(query).to_arrow_table()
    fields = [
        field.with_type(pa.string()) if field.type == pa.string_view() else field
        for field in table.schema
    ]
    table = table.cast(pa.schema(fields))
    with pa.ipc.new_file(str(Path(task["out"], f"{name}.arrow")), table.schema) as writer:
        writer.write_table(table)
