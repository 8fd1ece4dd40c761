"""For excel.js: `write PATH ROWS` makes the workbook, and `measure PATH` times pandas with openpyxl."""

import json
import os
import resource
import sys
import time


def write(path, rows):
    """With a table of shared strings, as Excel saves one."""
    import xlsxwriter

    with xlsxwriter.Workbook(f"{path}.partial") as book:
        sheet, date = book.add_worksheet(), book.add_format({"num_format": "yyyy-mm-dd"})
        sheet.write_row(0, 0, ["id", "region", "customer", "units", "price", "paid", "day"])
        for n in range(1, int(rows) + 1):
            values = [n, f"region {n % 20}", f"customer {n * 7919 % 100_003}", n % 10, n * 31 % 9973 / 100, n % 3 > 0]
            sheet.write_row(n, 0, values)
            sheet.write_number(n, 6, 45_000 + n % 700, date)
    os.rename(f"{path}.partial", path)


def measure(path):
    import pandas as pd

    started = time.perf_counter()
    groups = pd.read_excel(path, engine="openpyxl").groupby("region", as_index=False)
    rows = groups.agg({"units": "sum", "customer": "nunique"}).to_numpy().tolist()
    seconds = time.perf_counter() - started
    usage = resource.getrusage(resource.RUSAGE_SELF)
    peak_mb = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(json.dumps({"rows": rows, "seconds": seconds, "cpu": usage.ru_utime + usage.ru_stime, "peakMb": peak_mb}))


{"write": write, "measure": measure}[sys.argv[1]](*sys.argv[2:])
