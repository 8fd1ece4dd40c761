#!/usr/bin/env bash
# usage: lay-out.sh SHARED DIR
# Lays out in DIR what there is of a checkout of DataFusion 55, and prints its test_files folder.
# The test files come from the published crates, and some data files from the folder SHARED.
set -euo pipefail
shared=$1
checkout=$2

fail() {
  echo "Conformance cannot run: $1" >&2
  exit 1
}

command -v cargo >/dev/null || fail "cargo is not installed."
[ -f "$shared/data/aggregate_test_100.csv" ] || fail "$shared/data/aggregate_test_100.csv is missing."

mkdir -p "$checkout"/{datafusion,testing/data/csv,parquet-testing}
for crate in sqllogictest datasource-arrow; do
  # This downloads and unpacks the crate, and builds nothing.
  (cd "$checkout" && cargo info --quiet "datafusion-$crate@55.0.0" >/dev/null)
  found=("${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/"datafusion-$crate-55.0.0")
  [ -d "${found[0]}" ] || fail "cargo did not unpack datafusion-$crate."
  cp -r "${found[0]}" "$checkout/datafusion/$crate"
done
cp "$shared"/data/aggregate_test_100*.csv "$checkout/testing/data/csv"
cp -r "$shared/formats/avro" "$checkout/testing/data/avro"
cp -r "$shared/formats/parquet" "$checkout/parquet-testing/data"
chmod -R u+w "$checkout"
echo "$checkout/datafusion/sqllogictest/test_files"
