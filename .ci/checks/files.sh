# Our readers and writers against pyarrow and fastavro, also on the public test files if they are there.
python test/formats/check.py $(ls -d ../shared/formats 2>/dev/null)
# A file longer than the longest JavaScript string streams, within the memory target.
node bench/streaming.js 0.6
