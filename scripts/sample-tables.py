"""Writes notebooks/tables anew: the same two commits, by deltalake and by pyiceberg.

It needs the packages of test/stores/requirements.txt.
"""

import os
import shutil
from pathlib import Path

import pyarrow as pa
from deltalake import write_deltalake
from pyiceberg.catalog.memory import InMemoryCatalog

# Iceberg records paths as they are given, so they are given from here.
os.chdir(Path(__file__).parent.parent / "notebooks")
shutil.rmtree("tables", ignore_errors=True)
first = pa.table({"city": ["Oslo", "Lima", "Pune"], "visits": [120, 95, 310], "year": [2023] * 3})
second = pa.table({"city": ["Oslo", "Lima"], "visits": [135, 88], "year": [2024] * 2, "guide": ["Ada", None]})

write_deltalake("tables/delta", first, partition_by="year")
write_deltalake("tables/delta", second, mode="append", schema_mode="merge")

catalog = InMemoryCatalog("samples", warehouse="tables")
catalog.create_namespace("db")
table = catalog.create_table("db.visits", first.schema, location="tables/iceberg")
table.append(first)
table.manage_snapshots().create_tag(table.current_snapshot().snapshot_id, "end-of-2023").commit()
with table.update_schema() as schema:
    schema.union_by_name(second.schema)
table.append(second)

# Only the last metadata file is kept, named as a table without a catalog names it.
metadata = Path("tables/iceberg/metadata")
Path(table.metadata_location).rename(metadata / "v1.metadata.json")
for old in metadata.glob("0*.metadata.json"):
    old.unlink()
(metadata / "version-hint.text").write_text("1")
