#!/usr/bin/env bash
# Usage: run.sh [MOCHA OPTIONS]
# Checks the object stores, Excel, Delta Lake, Iceberg and examples/ecosystem against other
# implementations, all on this machine. Unless PYTHON names an interpreter that has requirements.txt,
# installs those into .venv.
set -euo pipefail
cd "$(dirname "$0")"
root="$(cd ../.. && pwd)"
flags=(--loglevel error --no-audit --no-fund --ignore-scripts --prefer-offline)
npm install --no-save "${flags[@]}" &
servers=$!
(cd "$root/examples/ecosystem" && npm install --no-package-lock "${flags[@]}") &
example=$!
if [ -z "${PYTHON:-}" ]; then
  export PYTHON="$root/.venv/bin/python"
  [ -x "$PYTHON" ] || python3 -m venv "$root/.venv"
  "$PYTHON" -m pip install --quiet --disable-pip-version-check --no-compile \
    -r requirements.txt -c "$root/.ci/requirements.txt" pyarrow
fi
wait "$servers"
wait "$example"
# From this folder, so that the optional packages are found as in a user's project.
exec "$root/node_modules/.bin/mocha" --no-config --fail-zero --reporter dot --timeout 120000 \
  --parallel --jobs 2 "*.check.js" "$@"
