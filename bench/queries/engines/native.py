"""The other end of ../engine.js, for DataFusion, DuckDB and Polars. serve.js does the same."""

import json
import sys
import time

import pyarrow as pa

job = json.loads(sys.stdin.readline())


def format_of(path):
    return path.rsplit(".", 1)[1]


def worth_coding(names, count_distinct, rows):
    """The text columns that repeat. Fusebook's cache() codes these for itself, so a peer may too."""
    if job["text"] == "plain":
        return []
    return [name for name in names if count_distinct(name) * 2 <= rows]


class DataFusion:
    plain, coded = "string views", "dictionaries"

    def __init__(self):
        from datafusion import SessionConfig, SessionContext

        self.ctx = SessionContext(SessionConfig().with_target_partitions(job["threads"]))

    def register(self, name, path):
        self.ctx.deregister_table(name)
        getattr(self.ctx, f"register_{format_of(path)}")(name, path)

    def load(self, name, path):
        self.register("file", path)
        schema = self.ctx.table("file").schema()
        texts = [field.name for field in schema if field.type in (pa.string(), pa.string_view())]
        self.copy("file", name, texts, "Utf8View")
        coded = worth_coding(
            texts,
            lambda text: self.value(f'SELECT approx_distinct("{text}") FROM {name}'),
            self.ctx.table(name).count(),
        )
        if coded:
            self.copy(name, name, coded, "Dictionary(Int32, Utf8)")
        return coded

    def copy(self, source, target, names, dtype):
        casts = ", ".join(f"""arrow_cast("{name}", '{dtype}') AS "{name}" """ for name in names)
        columns = f"* REPLACE ({casts})" if names else "*"
        self.ctx.sql(f"CREATE OR REPLACE TABLE {target} AS SELECT {columns} FROM {source}").collect()

    def value(self, sql):
        return self.ctx.sql(sql).collect()[0][0][0].as_py()

    def run(self, query):
        self.frame = self.ctx.sql(query["sql"])
        return self.frame.collect()

    def write(self, sql, path):
        options = "OPTIONS (compression snappy)" if format_of(path) == "parquet" else ""
        self.ctx.sql(f"COPY ({sql}) TO '{path}' {options}").collect()

    def to_arrow(self, batches):
        return pa.Table.from_batches(batches, None if batches else self.frame.schema())


class DuckDB:
    plain, coded = "strings", "enums"

    def __init__(self):
        import duckdb

        self.db = duckdb.connect(config={"threads": job["threads"]})
        # The last two make the same SQL mean what it does in DataFusion.
        self.db.execute(
            """SET enable_progress_bar = false; SET integer_division = true;
            SET default_null_order = 'nulls_last_on_asc_first_on_desc'"""
        )

    def register(self, name, path):
        getattr(self.db, f"read_{format_of(path)}")(path).create_view(name)

    def load(self, name, path):
        getattr(self.db, f"read_{format_of(path)}")(path).create(name)
        table = self.db.table(name)
        coded = worth_coding(
            [column for column, dtype in zip(table.columns, table.types) if dtype == "VARCHAR"],
            lambda text: table.aggregate(f'approx_count_distinct("{text}")').fetchall()[0][0],
            len(table),
        )
        for column in coded:
            # In order, since an enum sorts by position.
            values = f'SELECT DISTINCT "{column}" FROM {name} WHERE "{column}" NOTNULL ORDER BY 1'
            self.db.execute(f'CREATE TYPE "{name}_{column}" AS ENUM ({values})')
            self.db.execute(f'ALTER TABLE {name} ALTER "{column}" TYPE "{name}_{column}"')
        return coded

    def run(self, query):
        return self.db.sql(query.get("duckdb", query["sql"])).to_arrow_table()

    def write(self, sql, path):
        self.db.execute(f"COPY ({sql}) TO '{path}'")

    def to_arrow(self, table):
        return table


class Polars:
    plain, coded = "string views", "categoricals"

    def __init__(self):
        import polars

        self.pl = polars
        self.tables = {}

    def register(self, name, path):
        self.tables[name] = self.pl.scan_csv(path)

    def load(self, name, path):
        frame = self.pl.read_csv(path)
        coded = worth_coding(
            frame.select(self.pl.col(self.pl.String)).columns,
            lambda text: frame[text].approx_n_unique(),
            frame.height,
        )
        self.tables[name] = frame.cast(dict.fromkeys(coded, self.pl.Categorical)).lazy()
        return coded

    def run(self, query):
        if "polars" in query:
            return getattr(self, query["polars"])().collect()
        return self.pl.SQLContext(self.tables).execute(query["sql"]).collect()

    def top_two(self):
        largest = self.pl.col("v3").top_k(2)
        return self.tables["x"].drop_nulls("v3").group_by("id6").agg(largest).explode("v3")

    def to_arrow(self, frame):
        return frame.to_arrow()


def timed(work, *args):
    """What the work gave, and its milliseconds on the clock and of the CPU in all threads."""
    start, used = time.perf_counter(), time.process_time()
    result = work(*args)
    wall, cpu = time.perf_counter() - start, time.process_time() - used
    return result, {"wall": wall * 1000, "cpu": cpu * 1000}


def register(tables):
    for name, path in tables.items():
        engine.register(name, path)


def load():
    register(job["registered"])
    coded = {column for table in job["loaded"].items() for column in engine.load(*table)}
    return f"{engine.coded} for {', '.join(sorted(coded))}" if coded else engine.plain


def run(query):
    register(query["opened"])
    return engine.write(query["sql"], query["output"]) if "output" in query else engine.run(query)


def save(answer, path):
    table = engine.to_arrow(answer)
    with pa.ipc.new_stream(path, table.schema) as writer:
        writer.write_table(table)


engine = {"datafusion": DataFusion, "duckdb": DuckDB, "polars": Polars}[job["kind"]]()
holds, reply = timed(load)
print(json.dumps({**reply, "holds": holds}), flush=True)

answer = None
for line in sys.stdin:
    request, reply = json.loads(line), {}
    try:
        if request.get("save"):
            save(answer, request["save"])
        answer = None
        if "run" in request:
            answer, reply = timed(run, request["run"])
    except Exception as error:  # noqa: BLE001 - each engine has its own, and it costs one row
        reply = {"error": str(error)}
    print(json.dumps(reply), flush=True)
