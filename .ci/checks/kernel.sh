# The installed kernel under Jupyter's own clients, and the console in a terminal.
prefix=$(mktemp -d)
trap 'rm -rf "$prefix"' EXIT
node dist/kernel/cli/main.js install --prefix "$prefix"
export JUPYTER_PATH="$prefix/share/jupyter" IPYTHONDIR="$prefix/ipython"

python test/integration/kernel_protocol.py
python test/integration/kernel_nbclient.py notebooks/aggregation.ipynb
python test/integration/stock_tslab.py
python test/integration/repl_terminal.py
