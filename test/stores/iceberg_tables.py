"""Has pyiceberg write tables in a folder, and read them back. Prints a `Report`."""

import sys
import uuid

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from pyiceberg import transforms, types
from pyiceberg.catalog.sql import SqlCatalog
from pyiceberg.manifest import (
    DataFile,
    DataFileContent,
    FileFormat,
    ManifestContent,
    ManifestWriterV2,
)
from pyiceberg.typedef import Record
from table_rows import Report, rows

folder = sys.argv[1]
report = Report(folder)
catalog = SqlCatalog("checks", uri=f"sqlite:///{folder}/catalog.db", warehouse=f"file://{folder}")
catalog.create_namespace("db")


def create(name, schema, **properties):
    return catalog.create_table(f"db.{name}", schema, properties=properties)


def note(name, table, expected=None, snapshot_id=None, **options):
    if expected is None:
        expected = table.scan(snapshot_id=snapshot_id).to_arrow()
    report.add(name, table.metadata_location, expected, **options)


def history():
    table = create("history", rows(0, 0).schema)
    note("empty", table)
    table.append(rows(0, 20))
    first = table.current_snapshot().snapshot_id
    table.manage_snapshots().create_tag(first, "first").commit()
    with table.update_spec() as spec:
        spec.add_identity("city")
    table.append(rows(20, 40))
    table.delete("id < 3 or id = 25")
    note("history", table)
    with table.update_schema() as schema:
        schema.rename_column("huge", "large").delete_column("note").move_first("day")
        schema.update_column("small", types.LongType()).update_column("ratio", types.DoubleType())
        schema.rename_column("point.x", "z").delete_column("path.element.x")
        schema.add_column(("point", "w"), types.DateType()).add_column(("tags", "w"), types.LongType())
    with table.update_schema() as schema:
        schema.add_column("note", types.LongType())
    table.append(pa.Table.from_pylist([{"id": 99, "small": 2**40, "note": 1}], table.schema().as_arrow()))
    note("a changed schema", table)
    note("an old snapshot", table, snapshot_id=first, snapshot=str(first))
    note("a tag", table, snapshot_id=first, snapshot="first")


def partitions():
    bucket, truncate = transforms.BucketTransform(5), transforms.TruncateTransform(4)
    specs = {
        "buckets": dict.fromkeys(["id", "small", "price", "note", "blob", "day", "at"], bucket),
        "prefixes": dict.fromkeys(["small", "price", "note"], truncate),
        "months": {"day": transforms.YearTransform(), "at": transforms.MonthTransform()},
        "hours": {"day": transforms.DayTransform(), "at": transforms.HourTransform()},
        "values": dict.fromkeys(["huge", "price", "flag", "day", "at"], transforms.IdentityTransform()),
    }
    for name, fields in specs.items():
        data = rows(0, 36).select(list(fields))
        table = create(name, data.schema)
        with table.update_spec() as spec:
            for column, transform in fields.items():
                spec.add_field(column, transform, f"by_{column}")
        table.append(data.take([0, 3, 8, 9]))
        table.append(data.take([11, 12, 34, 35]))
        note(name, table)


def imported():
    """Version 1, with a file that has no field IDs."""
    data = rows(0, 9).select(["id", "city", "point"])
    table = create("imported", data.schema, **{"format-version": "1"})
    pq.write_table(data, f"{folder}/db/imported/plain.parquet")
    table.add_files([f"file://{folder}/db/imported/plain.parquet"])
    with table.update_schema() as schema:
        schema.rename_column("city", "town").rename_column("point.y", "label")
    note("imported", table)


class DeleteManifestWriter(ManifestWriterV2):
    def content(self):
        return ManifestContent.DELETES

    @property
    def _meta(self):
        return {**super()._meta, "content": "deletes"}


def commit_deletes(table, content, columns, partition):
    """It deletes only by rewriting files, so these are committed through its lower layers."""
    path = f"{table.location()}/data/{uuid.uuid4()}-deletes.parquet"
    fields = [pa.field(name, values.type, metadata={"PARQUET:field_id": str(n)}) for name, n, values in columns]
    data = pa.table([values for _, _, values in columns], pa.schema(fields))
    pq.write_table(data, path.removeprefix("file://"))
    file = DataFile.from_args(
        content=content,
        file_path=path,
        file_format=FileFormat.PARQUET,
        partition=Record(*partition),
        record_count=len(data),
        file_size_in_bytes=len(table.io.new_input(path)),
        equality_ids=[n for _, n, _ in columns] if content == DataFileContent.EQUALITY_DELETES else None,
    )
    file.spec_id = table.spec().spec_id
    with table.transaction() as change, change.update_snapshot().fast_append() as append:
        append.new_manifest_writer = lambda spec: DeleteManifestWriter(
            spec, table.schema(), append.new_manifest_output(), append.snapshot_id, "deflate"
        )
        append.append_data_file(file)


def deletes():
    data = rows(0, 80).select(["id", "city", "small"])
    table = create("deletes", data.schema, **{"write.parquet.row-group-limit": "6"})
    with table.update_spec() as spec:
        spec.add_identity("city")
    table.append(data)
    [oslo] = [task.file.file_path for task in table.scan("city = 'Oslo'").plan_files()]
    for positions in [[0, 7, 19], [6, 7]]:
        paths = ("file_path", 2147483546, pa.array([oslo] * len(positions)))
        commit_deletes(table, DataFileContent.POSITION_DELETES, [paths, ("pos", 2147483545, pa.array(positions))], ["Oslo"])
    note("position deletes", table)

    # It cannot read equality deletes, so their rows are worked out here.
    left = table.scan().to_arrow()
    keys = [("small", 3, pa.array([None, -6, -5], pa.int32()))]
    commit_deletes(table, DataFileContent.EQUALITY_DELETES, keys, ["Oslo"])
    with table.update_spec() as spec:
        spec.remove_field("city")
    keys = [("id", 1, pa.array([1, 2, 3])), ("city", 2, pa.array(["São Paulo", "Oslo", None]))]
    commit_deletes(table, DataFileContent.EQUALITY_DELETES, keys, [])
    table.append(data.take([1]))
    # In Oslo, 4 has -6 and 52 has null; the -5 is in another city. Row 1 came back afterwards.
    left = left.filter(~pc.field("id").isin([4, 52, 3]))
    note("equality deletes", table, left)
    with table.update_schema() as schema:
        schema.delete_column("small")
    note("equality deletes on a dropped column", table, left.drop_columns("small"))


for make in [history, partitions, imported, deletes]:
    make()
report.print()
