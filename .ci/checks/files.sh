# Our readers and writers against pyarrow and fastavro, also on the public test files.
python test/formats/check.py ../shared/formats
# Parquet to and from DuckDB, DataFusion and Polars, whole and through filters.
python test/formats/peers.py
# A file longer than the longest JavaScript string streams, within the memory target.
node bench/streaming.js 0.6
