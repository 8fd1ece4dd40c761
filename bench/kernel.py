"""The kernel beside ipykernel and stock tslab, under jupyter_client: start, cells, preview, stop.

    npm run build && python bench/kernel.py [--rounds N] [--megabytes N] [--only PART]

It needs ipykernel, pandas and psutil. The kernels take turns, so that load on the machine falls on all. Figures are medians.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import psutil
from jupyter_client.manager import start_new_kernel

ROOT = Path(__file__).resolve().parent.parent
TIMEOUT = 300
IMPORT = 'import { SessionContext, col, functions as f } from "fusebook";'
CONTEXT = "const ctx = new SessionContext();"
TARGET = 1.25


def install_kernels(folder):
    command = ["node", ROOT / "dist/kernel/cli/main.js", "install", "--prefix", folder]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    stock = folder / "share/jupyter/kernels/tslab"
    stock.mkdir()
    script = str((ROOT / "node_modules/tslab/bin/tslab").resolve())
    argv = ["node", script, "kernel", "--config-path", "{connection_file}"]
    spec = {"argv": argv, "display_name": "tslab", "language": "typescript"}
    (stock / "kernel.json").write_text(json.dumps(spec))
    command = [sys.executable, "-m", "ipykernel", "install", "--prefix", folder, "--name", "python"]
    subprocess.run(command, check=True, capture_output=True)
    # Both kernels may keep their compiled code, whatever this environment says.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = os.environ["XDG_CACHE_HOME"] = str(folder / "cache")
    os.environ["JUPYTER_PATH"] = str(folder / "share/jupyter")
    # Stock tslab finds a package only in the notebook's folder.
    (folder / "node_modules").mkdir()
    (folder / "node_modules/fusebook").symlink_to(ROOT)


@contextmanager
def kernel(name, folder):
    manager, client = start_new_kernel(kernel_name=name, cwd=str(folder), startup_timeout=TIMEOUT)
    try:
        yield manager, client
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def run(client, code):
    """Milliseconds from the request to the reply and the idle status."""
    start = time.perf_counter()
    reply = client.execute_interactive(code, timeout=TIMEOUT, output_hook=lambda _: None)
    assert reply["content"]["status"] == "ok", (code, reply["content"])
    return (time.perf_counter() - start) * 1000


def cpu_ms(manager):
    """What the kernel's processes have used so far."""
    main = psutil.Process(manager.provisioner.pid)
    return sum(sum(each.cpu_times()[:2]) for each in (main, *main.children(recursive=True))) * 1000


def warm_round_trip(manager, client):
    """Elapsed and CPU milliseconds of a cell that declares a variable and gives a value."""
    cells = [f"const value = {i}; value + 1" for i in range(40)]
    for code in cells[:10]:
        run(client, code)
    before = cpu_ms(manager)
    times = [run(client, code) for code in cells[10:]]
    return median(times), (cpu_ms(manager) - before) / len(times)


def starts(folder, rounds):
    """From the launch to the first cell's result. A first round, not counted, fills the caches."""
    firsts = {
        "Fusebook, `1 + 1`": ("fusebook", "1 + 1"),
        "Fusebook, importing it and making a context": ("fusebook", IMPORT + CONTEXT),
        "ipykernel, `import pandas`": ("python", "import pandas"),
        "Stock tslab, `1 + 1`": ("tslab", "1 + 1"),
    }
    times = defaultdict(list)
    for _ in range(rounds + 1):
        for label, (name, code) in firsts.items():
            start = time.perf_counter()
            with kernel(name, folder) as (manager, client):
                run(client, code)
                times[label].append(((time.perf_counter() - start) * 1000, cpu_ms(manager)))
    print("| Start, to the first result | ms | CPU ms |\n|---|--:|--:|")
    for label, all_times in times.items():
        elapsed, cpu = map(median, zip(*all_times[1:]))
        print(f"| {label} | {elapsed:,.0f} | {cpu:,.0f} |")


def long_session(folder):
    """Every cell declares a new name, and every tenth a frame, so that the compiler's load grows."""
    print("\n| A trivial cell | ms | CPU ms |\n|---|--:|--:|")
    with kernel("fusebook", folder) as (manager, client):
        run(client, IMPORT + CONTEXT + "const df = ctx.fromColumns({ a: [1] });")
        for first in range(0, 500, 50):
            before = cpu_ms(manager)
            times = [
                run(client, f"const v{i} = {i}; v{i} + 1" if i % 10 else f"const v{i} = df.limit(1);")
                for i in range(first, first + 50)
            ]
            if first in (0, 450):
                cpu = (cpu_ms(manager) - before) / len(times)
                print(f"| Cells {first + 1} to {first + 50} | {median(times):,.0f} | {cpu:,.0f} |")


def compare(folder, rounds):
    times = defaultdict(lambda: defaultdict(list))
    for _ in range(rounds):
        for name in ("fusebook", "tslab"):
            with kernel(name, folder) as (manager, client):
                times["Warm cell"][name].append(warm_round_trip(manager, client))
                run(client, IMPORT + CONTEXT)
                imported = warm_round_trip(manager, client)
                times["Warm cell, with fusebook imported"][name].append(imported)
    print(f"\n| | Fusebook, ms | Stock tslab, ms | Ratio (target {TARGET}) | Ratio of CPU time |")
    print("|---|--:|--:|--:|--:|")
    for label, both in times.items():
        ours, our_cpu = map(median, zip(*both["fusebook"]))
        stock, stock_cpu = map(median, zip(*both["tslab"]))
        ratios = f"{ours / stock:.2f} | {our_cpu / stock_cpu:.2f}"
        print(f"| {label} | {ours:,.0f} | {stock:,.0f} | {ratios} |")


def write_csv(path, megabytes):
    block = "".join(f"{i},name{i % 97},{i * 0.37:.2f},2024-02-29\n" for i in range(30_000))
    with path.open("w") as file:
        file.write("id,name,price,day\n")
        for _ in range(-(-megabytes * 1_000_000 // len(block))):
            file.write(block)


def previews(client, folder, rounds, largest):
    sizes = [largest // 100, largest // 10, largest]
    times = defaultdict(list)
    for size in sizes:
        write_csv(folder / f"{size}.csv", size)
    run(client, f'ctx.readCsv("{sizes[0]}.csv")')  # Loads the reader and the renderers.
    for turn in range(rounds):
        for size in sizes:
            # A new name each time, so that nothing that is known about the file can be reused.
            os.link(folder / f"{size}.csv", folder / f"{size}-{turn}.csv")
            times[size].append(run(client, f'new SessionContext().readCsv("{size}-{turn}.csv")'))
    print("\n| Preview of a CSV file | ms | Ratio to the smallest |\n|---|--:|--:|")
    for size in sizes:
        ratio = median(times[size]) / median(times[sizes[0]])
        print(f"| {size:,} MB | {median(times[size]):,.0f} | {ratio:.2f} |")


def stops(manager, client, rounds):
    side = 'const side = (name: string) => ctx.fromColumns({ [name]: new Float64Array(1e6) });'
    run(client, side)
    cells = {
        "A cross join": 'side("a").crossJoin(side("b")).aggregate([], [f.sum(col("a").add(col("b")))])',
        "A busy loop": "for (;;);",
        "A busy loop after an await": "await 1; for (;;);",
    }
    print("\n| From Stop to the cell's reply | ms |\n|---|--:|")
    for label, code in cells.items():
        times = []
        for _ in range(rounds):
            client.execute(code)
            time.sleep(1.5)
            start = time.perf_counter()
            manager.interrupt_kernel()
            assert client.get_shell_msg(timeout=TIMEOUT)["content"]["ename"] == "Interrupted"
            times.append((time.perf_counter() - start) * 1000)
        print(f"| {label} | {median(times):,.0f} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--megabytes", type=int, default=1000, help="the largest CSV file")
    parser.add_argument("--only", choices=["start", "session"], help="just the start, or 500 cells")
    options = parser.parse_args()
    if options.rounds < 1 or options.megabytes < 100:
        parser.error("give 1 round or more, and 100 megabytes or more")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        install_kernels(folder)
        if options.only != "session":
            starts(folder, options.rounds)
        if options.only != "start":
            long_session(folder)
        if options.only:
            return
        compare(folder, options.rounds)
        with kernel("fusebook", folder) as (manager, client):
            run(client, IMPORT + CONTEXT)
            previews(client, folder, options.rounds, options.megabytes)
            stops(manager, client, options.rounds)


if __name__ == "__main__":
    main()
