"""`write FOLDER` has other libraries write workbooks, and `read FILE` prints what openpyxl sees in one."""

import datetime as dt
import json
import sys

import openpyxl
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

NAMES = ["item", "units", "price", "sold", "day", "at", "clock"]
ROWS = [
    ["Nut <M4> é", 20, 0.25, True, dt.date(2024, 2, 29), dt.datetime(2024, 2, 29, 18, 30, 5), dt.time(9, 15)],
    ["00420", None, -1e21, False, dt.date(1999, 12, 31), dt.datetime(1970, 1, 1), dt.time(23, 59, 59)],
]
FORMATS = {dt.date: "d mmm yyyy", dt.datetime: "m/d/yy h:mm AM/PM", dt.time: "h:mm"}


def with_openpyxl(path, from_1904):
    book = openpyxl.Workbook(iso_dates=False)
    if from_1904:
        book.epoch = CALENDAR_MAC_1904
    for row in [NAMES, *ROWS]:
        book.active.append(row)
    book.save(path)


def with_xlsxwriter(path, **options):
    """Under a merged title, from the second column on."""
    with xlsxwriter.Workbook(path, options) as book:
        book.add_chartsheet().set_chart(chart := book.add_chart({"type": "line"}))
        sheet = book.add_worksheet("Data")
        chart.add_series({"values": "=Data!$C$4:$C$5"})
        sheet.merge_range("B1:H1", "Sales in February", book.add_format())
        for r, row in enumerate([NAMES, *ROWS]):
            for c, value in enumerate(row):
                style = book.add_format({"num_format": FORMATS.get(type(value), "General")})
                if value == 20:
                    sheet.write_formula(r + 2, c + 1, "=4*5", style, value)
                else:
                    sheet.write(r + 2, c + 1, value, style)


if sys.argv[1] == "write":
    folder = sys.argv[2]
    with_openpyxl(f"{folder}/openpyxl.xlsx", False)
    with_openpyxl(f"{folder}/openpyxl-1904.xlsx", True)
    with_xlsxwriter(f"{folder}/xlsxwriter.xlsx")
    with_xlsxwriter(f"{folder}/xlsxwriter-inline.xlsx", constant_memory=True, date_1904=True, use_zip64=True)
    print(json.dumps([NAMES, *ROWS], default=lambda value: value.isoformat()))
else:
    rows = openpyxl.load_workbook(sys.argv[2]).active.iter_rows()
    print(json.dumps([[[cell.data_type, cell.value] for cell in row] for row in rows], default=str))
