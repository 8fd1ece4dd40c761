data=$(mktemp -d)
trap 'rm -rf "$data"' EXIT
tpchgen-cli parquet --scale-factor 0.05 --output-dir "$data"
node test/conformance/tpch/check.js "$data"
