"""Holds Fusebook's readers and writers to pyarrow and fastavro.

    python test/formats/check.py [FOLDER]

Fusebook reads each sample, and each file in FOLDER's csv, parquet, arrow and avro folders. What it
writes of them must read in pyarrow as the original does, in values and in types.
"""

import io
import json
import subprocess
import sys
import tempfile
import uuid
from pathlib import Path

import cramjam
import fastavro
import pyarrow as pa
import pyarrow.csv
import pyarrow.json
import pyarrow.parquet as pq
import samples

kinds = pa.types


def plain(kind, bare=False):
    """The type that Fusebook reads one as. With `bare`, temporal types become their integers."""
    if kinds.is_dictionary(kind):
        return plain(kind.value_type, bare)
    if kinds.is_large_string(kind) or kinds.is_string_view(kind):
        return pa.string()
    if kinds.is_large_binary(kind) or kinds.is_fixed_size_binary(kind):
        return pa.binary()
    if kinds.is_map(kind):
        return pa.map_(plain(kind.key_type, bare), plain(kind.item_type, bare))
    if kinds.is_list(kind) or kinds.is_large_list(kind) or kinds.is_fixed_size_list(kind):
        return pa.list_(plain(kind.value_type, bare))
    if kinds.is_struct(kind):
        return pa.struct([(field.name, plain(field.type, bare)) for field in kind])
    if bare and kinds.is_temporal(kind):
        return pa.int32() if kind.bit_width == 32 else pa.int64()
    return kind


def values(column):
    """As text, in which NaN equals itself. A struct is read by position, as its names may repeat."""
    if kinds.is_struct(column.type):
        return [column.is_null().to_pylist(), *map(values, column.flatten())]
    if kinds.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if kinds.is_temporal(column.type):
        column = column.cast(plain(column.type, bare=True))
    return repr(column.to_pylist())


def read(path):
    if path.suffix == ".parquet":
        return pq.read_table(path)
    return (pa.ipc.open_stream if path.suffix == ".arrows" else pa.ipc.open_file)(path).read_all()


def same_table(actual, expected):
    names = expected.column_names
    assert len(set(names)) < len(names) or actual.column_names == names, actual.column_names
    for name, ours, theirs in zip(names, actual.columns, expected.columns, strict=True):
        assert plain(ours.type) == plain(theirs.type), f"{name}: {ours.type} for {theirs.type}"
        assert values(ours) == values(theirs), f"{name}: the values differ"


def same_as_avro(actual, path):
    def normal(value):
        if isinstance(value, dict):
            return {key: normal(item) for key, item in value.items()}
        if isinstance(value, list):
            return [normal(item) for item in value]
        if isinstance(value, float | uuid.UUID):
            return str(value)
        return value

    # fastavro leaves nanoseconds as integers.
    fields = [(f.name, pa.int64() if getattr(f.type, "unit", "") == "ns" else f.type) for f in actual.schema]
    actual = actual.cast(pa.schema(fields))
    with open(path, "rb") as file:
        expected = normal(list(fastavro.reader(file)))
    assert normal(actual.to_pylist(maps_as_pydicts="strict")) == expected


def read_zstandard_block(file):
    """fastavro's own reader of this codec needs a further package."""
    return io.BytesIO(bytes(cramjam.zstd.decompress(fastavro.schemaless_reader(file, "bytes"))))


def same_as_json(actual, path):
    expected = path.with_suffix(".expected.json").read_text()
    # A checkout may have turned a file's CRLF into LF, but not the escapes in its expected values.
    if b"\r" not in path.read_bytes():
        expected = expected.replace(r"\r\n", r"\n")
    assert actual.to_pylist() == json.loads(expected)


def read_text(path, schema):
    if path.suffix == ".json":
        return pa.json.read_json(path, parse_options=pa.json.ParseOptions(explicit_schema=schema))
    nulls = pa.csv.ConvertOptions(
        column_types=schema, strings_can_be_null=True, quoted_strings_can_be_null=False
    )
    lines = pa.csv.ParseOptions(newlines_in_values=True)
    return pa.csv.read_csv(path, parse_options=lines, convert_options=nulls)


def cases(folder, outside):
    """Each is an input, the options to read it, an extension, the options to write, and a test."""
    data = samples.table(3000)
    samples.write_parquet(folder, data)
    samples.write_arrow(folder, data)
    samples.write_avro(folder, 3000)
    for path in [*sorted(folder.iterdir()), *outside]:
        if path.suffix == ".avro":
            yield path, {}, ".arrow", {}, lambda out, p=path: same_as_avro(read(out), p)
        elif path.suffix == ".csv":
            as_text = {"inferTypes": False}
            yield path, as_text, ".arrow", {}, lambda out, p=path: same_as_json(read(out), p)
        else:
            yield path, {}, ".arrow", {}, lambda out, p=path: same_table(read(out), read(p))
        if path.suffix == ".parquet":
            yield path, {}, ".parquet", {}, lambda out, p=path: same_table(read(out), read(p))

    source = folder / "plain.parquet"
    yield source, {}, ".arrows", {}, lambda out: same_table(read(out), data)
    for codec in ["snappy", "gzip", "brotli", "uncompressed"]:
        options = {"compression": codec, "rowGroupSize": 1000}
        yield source, {}, ".parquet", options, lambda out: same_table(read(out), data)
    flat = ["row", "flag", "i8", "i64", "u64", "f32", "f64", "word", "d18", "at_ms", "at_ns"]
    for extension, names in [(".csv", [*flat, "day"]), (".json", [*flat, "lists", "points"])]:
        part, path = data.select(names), folder / f"for{extension}.parquet"
        pq.write_table(part, path)
        yield path, {}, extension, {}, lambda out, t=part: same_table(read_text(out, t.schema), t)


def outside_files(root):
    for kind in ["csv", "parquet", "arrow", "avro"]:
        paths = sorted((root / kind).glob(f"*.{kind}"))
        if not paths:
            sys.exit(f"{root / kind} has no .{kind} files, so the public test files cannot be checked.")
        yield from paths


def main():
    fastavro.read.BLOCK_READERS["zstandard"] = read_zstandard_block
    outside = [path for root in sys.argv[1:] for path in outside_files(Path(root))]
    with tempfile.TemporaryDirectory() as name:
        checks = list(cases(Path(name), outside))
        jobs = [
            {
                "input": str(path),
                "read": reading,
                "method": f"write{extension[1:].removesuffix('s').title()}",
                "output": f"{name}/out/{k}{extension}",
                "write": writing,
            }
            for k, (path, reading, extension, writing, _) in enumerate(checks)
        ]
        convert = ["node", Path(__file__).with_name("convert.js")]
        failures = subprocess.run(convert, input=json.dumps(jobs), text=True, check=False).returncode
        for job, (*_, test) in zip(jobs, checks, strict=True):
            try:
                test(Path(job["output"]))
            except (AssertionError, OSError, pa.ArrowException) as error:
                failures += 1
                print(f"{job['input']} through {job['method']} {job['write']}: {error!r}")
    print(f"{len(checks)} checks, {len(outside)} outside files, {failures} failures")
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
