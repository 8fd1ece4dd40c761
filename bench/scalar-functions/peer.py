"""Times the cases on standard input in DataFusion. Arguments: the table, the runs, the budget."""

import base64
import json
import sys
import time

import pyarrow as pa
from datafusion import SessionConfig, SessionContext

path, runs, budget = sys.argv[1], int(sys.argv[2]), float(sys.argv[3])
# The default dialect has no lambdas.
config = SessionConfig({"datafusion.sql_parser.dialect": "databricks"})
lambdas = SessionContext(config.with_target_partitions(1))
plain = SessionContext(SessionConfig().with_target_partitions(1))
batches = pa.ipc.open_file(path).read_all().to_batches(8192)
for each in (plain, lambdas):
    each.register_record_batches("t", [batches])


def measure(case):
    ctx = lambdas if " -> " in case["sql"] else plain
    times = []
    while len(times) < runs and (len(times) < 2 or sum(times) < budget):
        start = time.process_time_ns()
        count = ctx.sql(case["timed"]).to_pydict()["n"][0]
        times.append(time.process_time_ns() - start)
    sample = ctx.sql(case["sample"]).to_arrow_table()
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, sample.schema) as writer:
        writer.write_table(sample)
    return {
        "time": min(times),
        "count": count,
        "sample": base64.b64encode(sink.getvalue()).decode(),
    }


json.dump([measure(case) for case in json.load(sys.stdin)], sys.stdout)
