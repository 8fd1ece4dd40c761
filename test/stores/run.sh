#!/usr/bin/env bash
# Usage: run.sh [MOCHA OPTIONS]
# Checks the object stores, Excel, Delta Lake and Iceberg against other implementations, all on this
# machine. Unless PYTHON names an interpreter that has requirements.txt, installs those into .venv.
set -euo pipefail
cd "$(dirname "$0")"
root="$(cd ../.. && pwd)"
npm install --silent --no-audit --no-fund --no-package-lock --ignore-scripts --prefer-offline &
node_install=$!
if [ -z "${PYTHON:-}" ]; then
  export PYTHON="$root/.venv/bin/python"
  [ -x "$PYTHON" ] || python3 -m venv "$root/.venv"
  "$PYTHON" -m pip install --quiet --disable-pip-version-check --no-compile \
    -r requirements.txt -c "$root/.ci/requirements.txt" pyarrow
fi
wait "$node_install"
# From this folder, so that the optional packages are found as in a user's project.
exec "$root/node_modules/.bin/mocha" --no-config --reporter dot --timeout 120000 "*.check.js" "$@"
