#!/usr/bin/env bash
# Usage: run.sh spark|dialects [MOCHA OPTIONS]
# Unless PYTHON names an interpreter that has requirements.txt, installs those into .venv.
set -euo pipefail
cd "$(dirname "$0")/../.."
if [ -z "${PYTHON:-}" ]; then
  [ -x .venv/bin/python ] || python3 -m venv .venv
  .venv/bin/pip install --quiet --disable-pip-version-check -r test/engines/requirements.txt
  export PYTHON="$PWD/.venv/bin/python"
fi
PATH="$(dirname "$PYTHON"):$PATH" exec npx mocha --timeout 300000 --exit "test/engines/$1.check.js" "${@:2}"
