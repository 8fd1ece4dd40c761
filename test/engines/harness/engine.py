"""Runs SQL on DataFusion, DuckDB or PostgreSQL: a JSON request a line in, a JSON answer a line out."""

import base64
import json
import sys

import pyarrow as pa


class DataFusion:
    def __init__(self):
        import datafusion

        # One partition, so that rows keep their order where nothing sorts them.
        self.context = datafusion.SessionContext(datafusion.SessionConfig().with_target_partitions(1))

    def load(self, name, table):
        self.context.deregister_table(f'"{name}"')
        batches = table.to_batches() or [pa.RecordBatch.from_pylist([], table.schema)]
        self.context.register_record_batches(f'"{name}"', [batches])

    def run(self, sql):
        frame = self.context.sql(sql)
        batches = frame.collect()
        return pa.Table.from_batches(batches, None if batches else frame.schema())


class DuckDb:
    def __init__(self):
        import duckdb

        config = {"threads": 1, "autoinstall_known_extensions": False}
        self.connection = duckdb.connect(config=config)
        # Not the defaults, to show that the SQL does not lean on them.
        self.connection.execute("SET TimeZone = 'Asia/Tokyo'; SET default_null_order = 'nulls_first'")

    def load(self, name, table):
        self.connection.register("incoming", table)
        self.connection.execute(f'CREATE OR REPLACE TABLE "{name}" AS FROM incoming')

    def run(self, sql):
        return self.connection.sql(sql).to_arrow_table()


POSTGRES_TYPES = {
    "bool": pa.bool_(),
    "int2": pa.int16(),
    "int4": pa.int32(),
    "int8": pa.int64(),
    "float4": pa.float32(),
    "float8": pa.float64(),
    "text": pa.string(),
    "bytea": pa.binary(),
    "date": pa.date32(),
    "time": pa.time64("us"),
    "timestamp": pa.timestamp("us"),
    "timestamptz": pa.timestamp("us", "UTC"),
    "interval": pa.duration("us"),
}


class Postgres:
    def __init__(self, folder):
        import psycopg

        self.connection = psycopg.connect(host=folder, user="test", dbname="postgres", autocommit=True)
        self.connection.execute("SET TimeZone = 'Asia/Tokyo'; SET jit = off")

    def type_name(self, kind):
        if pa.types.is_list(kind):
            return self.type_name(kind.value_type) + "[]"
        if pa.types.is_decimal(kind):
            return f"numeric({kind.precision}, {kind.scale})"
        return next(name for name, known in POSTGRES_TYPES.items() if known == kind)

    def load(self, name, table):
        from psycopg.sql import Identifier

        columns = ", ".join(f"{Identifier(f.name).as_string()} {self.type_name(f.type)}" for f in table.schema)
        self.connection.execute(f'DROP TABLE IF EXISTS "{name}"; CREATE TABLE "{name}" ({columns})')
        with self.connection.cursor().copy(f'COPY "{name}" FROM STDIN') as copy:
            for row in zip(*(column.to_pylist() for column in table.columns)):
                copy.write_row(row)
        self.connection.execute(f'ANALYZE "{name}"')

    def run(self, sql):
        cursor = self.connection.execute(sql)
        rows = cursor.fetchall()
        arrays = []
        for k, column in enumerate(cursor.description):
            info = self.connection.adapters.types[column.type_code]
            if info.name == "numeric":
                # A numeric that has passed through a function has no declared precision.
                kind = pa.decimal256(76, 38) if column.precision is None else pa.decimal128(column.precision, column.scale)
            else:
                kind = POSTGRES_TYPES[info.name]
            is_list = column.type_code == info.array_oid
            arrays.append(pa.array([row[k] for row in rows], pa.list_(kind) if is_list else kind))
        return pa.Table.from_arrays(arrays, [column.name for column in cursor.description])


def answer(engine, request):
    if "table" in request:
        engine.load(request["table"], pa.ipc.open_stream(base64.b64decode(request["data"])).read_all())
        return {}
    table = engine.run(request["sql"])
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    return {"data": base64.b64encode(sink.getvalue()).decode()}


def main(name, *args):
    engine = {"datafusion": DataFusion, "duckdb": DuckDb, "postgres": Postgres}[name](*args)
    for line in sys.stdin:
        try:
            response = answer(engine, json.loads(line))
        except Exception as error:  # noqa: BLE001 - whatever an engine raises is its answer
            response = {"error": f"{type(error).__name__}: {error}"}
        print(json.dumps(response), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
