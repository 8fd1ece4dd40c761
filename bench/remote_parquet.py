"""For remote-parquet.js: `write PATH ROWS` makes the file, and `measure QUERY URL...` times DataFusion."""

import json
import os
import sys
import time
from urllib.parse import urlsplit

import duckdb
from datafusion import SessionContext
from datafusion.object_store import AmazonS3


def write(path, rows):
    duckdb.sql(f"""
        copy (select range as id, 'region ' || hash(range, 1) % 20 as region, (hash(range + 1) % 1000)::int as product,
                (hash(range + 2) % 100000)::bigint as cents, hash(range + 3) / 1e19 as score, md5(range::text) as token
              from range({rows}))
        to '{path}.partial' (format parquet, compression snappy)""")
    os.rename(f"{path}.partial", path)


def timed(query, url):
    # Its web store refuses plain HTTP, so the server's folder is read as a bucket: the requests are
    # the same. With keys given, and none of the machine's settings, it asks no other host.
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        del os.environ[name]
    _, host, path, *_ = urlsplit(url)
    _, bucket, key = path.split("/")
    settings = {"region": "local", "access_key_id": "none", "secret_access_key": "none", "allow_http": True}
    ctx = SessionContext()
    started = time.perf_counter()
    ctx.register_object_store("s3://", AmazonS3(bucket, endpoint=f"http://{host}", **settings))
    ctx.register_parquet("t", f"s3://{bucket}/{key}")
    rows = ctx.sql(query).to_pylist()
    return {"ms": (time.perf_counter() - started) * 1000, "rows": rows}


def measure(query, *urls):
    SessionContext().sql("select 1").collect()
    print(json.dumps([timed(query, url) for url in urls]))


{"write": write, "measure": measure}[sys.argv[1]](*sys.argv[2:])
