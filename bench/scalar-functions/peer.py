"""Times the cases on standard input in DataFusion. Arguments: the table, the runs, the budget."""

import base64
import json
import sys
import time

import pyarrow as pa
from datafusion import SessionConfig, SessionContext

path, runs, budget = sys.argv[1], int(sys.argv[2]), float(sys.argv[3])
ctx = SessionContext(SessionConfig().with_target_partitions(1))
ctx.register_record_batches("t", [pa.ipc.open_file(path).read_all().to_batches(8192)])


def measure(case):
    times = []
    while len(times) < runs and (len(times) < 2 or sum(times) < budget):
        start = time.process_time_ns()
        count = ctx.sql(case["timed"]).to_pydict()["n"][0]
        times.append(time.process_time_ns() - start)
    sample = ctx.sql(case["sample"]).to_arrow_table()
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, sample.schema) as writer:
        writer.write_table(sample)
    return {"time": min(times), "count": count, "sample": base64.b64encode(sink.getvalue()).decode()}


def attempt(case):
    try:
        return measure(case)
    except Exception as error:
        return {"error": f"DataFusion refuses it: {str(error).splitlines()[0][:80]}"}


json.dump([attempt(case) for case in json.load(sys.stdin)], sys.stdout)
