# The benchmarks' comparison can fail, and their runner works, with DataFusion's answers.
pip install --quiet --disable-pip-version-check --no-compile -r bench/queries/peers/requirements.txt
python -B test/bench/test_agree.py
data=$(mktemp -d)
trap 'rm -rf "$data"' EXIT
FUSEBOOK_BENCH_DIR=$data PYTHON=python node bench/queries/run.js groupby sort \
  --rows 20000 --runs 1 --peers datafusion
