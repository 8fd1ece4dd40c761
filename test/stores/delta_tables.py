"""Has deltalake write tables in a folder, and read them back. Prints a `Report`."""

import json
import sys
import uuid
from pathlib import Path

import pyarrow as pa
from deltalake import DeltaTable, QueryBuilder, WriterProperties, write_deltalake
from table_rows import Report, deletion_vector, rows

Z85 = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#"
folder = sys.argv[1]
report = Report(folder)


def note(name, path, **options):
    table = DeltaTable(path, **options)
    report.add(name, path, pa.table(QueryBuilder().register("t", table).execute("select * from t").read_all()), **options)


def z85(data):
    data += bytes(-len(data) % 4)
    words = [int.from_bytes(data[at : at + 4], "big") for at in range(0, len(data), 4)]
    return "".join(Z85[word // 85**power % 85] for word in words for power in range(4, -1, -1))


def actions(path, version):
    return [json.loads(line) for line in Path(f"{path}/_delta_log/{version:020}.json").read_text().splitlines()]


def commit(path, version, *lines):
    Path(f"{path}/_delta_log/{version:020}.json").write_text("\n".join(map(json.dumps, lines)))


def history():
    path = f"{folder}/history"
    write_deltalake(path, rows(0, 20).drop_columns("note"), partition_by="city")
    write_deltalake(path, rows(20, 40), mode="append", schema_mode="merge")
    DeltaTable(path).delete("id % 5 = 1")
    DeltaTable(path).create_checkpoint()
    DeltaTable(path).update({"small": "small * 100"}, predicate="id > 35")
    write_deltalake(path, rows(40, 60), mode="append")
    note("history", path)
    for version in range(4):
        note(f"version {version}", path, version=version)


def statistics():
    path = f"{folder}/statistics"
    for start in range(0, 45, 15):
        write_deltalake(path, rows(start, start + 15), mode="append")
    note("statistics", path)


def partitions():
    path = f"{folder}/partitions"
    keys = ["small", "huge", "ratio", "flag", "day", "at", "local"]
    write_deltalake(path, rows(9, 14).select(["id", *keys]), partition_by=keys)
    note("partitions", path)


def mapped():
    for mode in ["name", "id"]:
        path = f"{folder}/mapped-{mode}"
        write_deltalake(path, rows(0, 12), partition_by="city", configuration={"delta.columnMapping.mode": mode})
        # It cannot rename columns, so that commit is made here: two swap names, and so do a struct's fields.
        [metadata] = [action for action in actions(path, 0) if "metaData" in action]
        schema = json.loads(metadata["metaData"]["schemaString"])
        fields = {field["name"]: field for field in schema["fields"]}
        fields["small"]["name"], fields["huge"]["name"] = "huge", "small"
        x, y = fields["point"]["type"]["fields"]
        fields["point"]["type"]["fields"] = [{**y, "name": "x"}, {**x, "name": "y"}]
        metadata["metaData"]["schemaString"] = json.dumps(schema)
        commit(path, 1, metadata)
        note(f"mapped by {mode}", path)


def vectors():
    """It reads deletion vectors but does not write them, so their commits are made here."""
    path = f"{folder}/vectors"
    write_deltalake(
        path,
        pa.table({"id": range(140_000)}),
        configuration={"delta.enableDeletionVectors": "true"},
        writer_properties=WriterProperties(max_row_group_size=30_000, compression="SNAPPY"),
    )
    [add] = [action["add"] for action in actions(path, 0) if "add" in action]
    name = uuid.UUID(int=7)
    # A bitset, runs and an array.
    many = [*range(0, 60_000, 3), *range(65_536, 130_000), 131_073, 139_999]
    plain, framed = deletion_vector(many)
    Path(f"{path}/ab").mkdir()
    Path(f"{path}/ab/deletion_vector_{name}.bin").write_bytes(b"\x01" + framed)
    few, _ = deletion_vector([0, 30_000])
    inline = {"storageType": "i", "pathOrInlineDv": z85(few), "sizeInBytes": len(few), "cardinality": 2}
    stored = {"storageType": "u", "pathOrInlineDv": "ab" + z85(name.bytes), "offset": 1}
    stored |= {"sizeInBytes": len(plain), "cardinality": len(many)}
    for version, vector in enumerate([inline, stored], 1):
        commit(path, version, {"add": {**add, "deletionVector": vector}}, {"remove": add})
        add = {**add, "deletionVector": vector}
    DeltaTable(path).create_checkpoint()
    note("an inline vector", path, version=1)
    note("vectors", path)


for make in [history, statistics, partitions, mapped, vectors]:
    make()
report.print()
