"""Runs statements in one DataFusion session: a JSON list on stdin, and their outcomes on stdout."""

import base64
import json
import sys

import datafusion
import pyarrow as pa


def outcome(ctx, sql):
    try:
        frame = ctx.sql(sql)
        batches = frame.collect()
    except BaseException as error:  # noqa: BLE001 - a panic in Rust is not an Exception
        return {"error": " ".join(str(error).split())}
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, batches[0].schema if batches else frame.schema()) as writer:
        for batch in batches:
            writer.write_batch(batch)
    return {"arrow": base64.b64encode(sink.getvalue()).decode()}


def main():
    # As DataFusion's own harness sets it up.
    config = datafusion.SessionConfig().with_target_partitions(4).with_information_schema(False)
    ctx = datafusion.SessionContext(config)
    if sys.argv[1] == "dynamic_file.slt":
        ctx = ctx.enable_url_table()
    json.dump([outcome(ctx, sql) for sql in json.load(sys.stdin)], sys.stdout)


main()
