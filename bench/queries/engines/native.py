"""Runs one job of run.js on DataFusion, DuckDB or Polars, a query at a time."""

import json
import resource
import sys
import time

import pyarrow as pa

job = json.loads(sys.stdin.readline())


class DataFusion:
    def __init__(self):
        from datafusion import SessionContext

        self.ctx = SessionContext()

    def register(self, name, path):
        self.ctx.deregister_table(name)
        register = self.ctx.register_csv if path.endswith(".csv") else self.ctx.register_parquet
        register(name, path)

    def load(self, name, path):
        self.register("file", path)
        self.ctx.sql(f"CREATE TABLE {name} AS SELECT * FROM file").collect()

    def run(self, query):
        self.frame = self.ctx.sql(query["sql"])
        return self.frame.collect()

    def to_arrow(self, batches):
        return pa.Table.from_batches(batches, None if batches else self.frame.schema())


class DuckDB:
    def __init__(self):
        import duckdb

        self.db = duckdb.connect()
        self.db.execute("SET enable_progress_bar = false")

    def register(self, name, path):
        reader = self.db.read_csv if path.endswith(".csv") else self.db.read_parquet
        reader(path).create_view(name)

    def load(self, name, path):
        self.db.read_csv(path).create(name)
        for column in set(job["categories"]) & set(self.db.table(name).columns):
            values = f"SELECT DISTINCT {column} FROM {name} WHERE {column} IS NOT NULL"
            self.db.execute(f"CREATE TYPE {name}_{column} AS ENUM ({values})")
            self.db.execute(f"ALTER TABLE {name} ALTER {column} TYPE {name}_{column}")

    def run(self, query):
        return self.db.sql(query["sql"]).to_arrow_table()

    def to_arrow(self, table):
        return table


class Polars:
    def __init__(self):
        import polars

        self.pl = polars
        self.tables = {}

    def register(self, name, path):
        self.tables[name] = self.pl.scan_csv(path)

    def load(self, name, path):
        types = dict.fromkeys(job["categories"], self.pl.Categorical)
        self.tables[name] = self.pl.read_csv(path, schema_overrides=types).lazy()

    def run(self, query):
        if "polars" in query:
            return getattr(self, query["polars"])().collect()
        return self.pl.SQLContext(self.tables).execute(query["sql"]).collect()

    def top_two(self):
        largest = self.pl.col("v3").top_k(2)
        return self.tables["x"].drop_nulls("v3").group_by("id6").agg(largest).explode("v3")

    def to_arrow(self, frame):
        return frame.to_arrow()


def for_each_table(action):
    for name, path in job["tables"].items():
        action(name, path)


engine = {"datafusion": DataFusion, "duckdb": DuckDB, "polars": Polars}[job["engine"]]()
if not job["fromFiles"]:
    for_each_table(engine.load)
print("{}", flush=True)

for line in sys.stdin:
    query = job["queries"][int(line)]
    times = []
    for _ in range(job["runs"]):
        answer = None
        start = time.perf_counter()
        if job["fromFiles"]:
            for_each_table(engine.register)
        answer = engine.run(query)
        times.append((time.perf_counter() - start) * 1000)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_bytes = peak * (1 if sys.platform == "darwin" else 1024)
    table = engine.to_arrow(answer)
    with pa.ipc.new_stream(query["answer"], table.schema) as writer:
        writer.write_table(table)
    del table, answer
    print(json.dumps({"times": times, "peakBytes": peak_bytes}), flush=True)
