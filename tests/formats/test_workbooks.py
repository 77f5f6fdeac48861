"""A cell's stored text is not always its value, and not every workbook is xlsx."""

import random
import zipfile
from contextlib import suppress
from datetime import datetime, time

import pytest
import xlsxwriter
import xlwt

import graphcsp
from graphcsp import Instance, Task

HEADER = ["id", "start", "end", "from", "to", "block"]
TASKS = (
    Task("1", 330, 370, origin="Café", destination="Mill", vehicle="7"),
    Task("2", 1430, 1477, origin="Mill", destination="Café", vehicle="7"),
)
OPEN_DOCUMENT = "urn:oasis:names:tc:opendocument:xmlns"


@pytest.fixture
def xlsx(tmp_path):
    """Saves two rows as a library that cannot calculate does, with one cell set apart."""

    def save(cell, *value):
        with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, [*HEADER, "remark"])
            sheet.write_row(1, 0, [1, "5:30", "6:10", "Café", "Mill", 7])
            sheet.write_row(2, 0, [2, "23:50", "24:37", "Mill", "Café", 7])
            sheet.write(cell, value[0], None, *value[1:])
        return tmp_path / "a.xlsx"

    return save


@pytest.fixture
def xls(tmp_path):
    def save(edit=lambda sheet: None):
        book, clock = xlwt.Workbook(), xlwt.easyxf(num_format_str="[h]:mm")
        sheet = book.add_sheet("Trips", cell_overwrite_ok=True)
        rows = (
            HEADER,
            [1, time(5, 30), 370 / 1440, "Café", "Mill"],
            [2, "23:50", 1477 / 1440, "Mill", "Café"],
        )
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                sheet.write(r, c, value, *[clock] * (c in (1, 2)))
        sheet.write_merge(1, 2, 5, 5, 7)
        edit(sheet)
        book.save(tmp_path / "a.xls")
        return tmp_path / "a.xls"

    return save


@pytest.fixture
def ods(tmp_path):
    def text(*values):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return "".join(map(cell.format, values))

    def clock(value):
        return f'<table:table-cell office:value-type="time" office:time-value="{value}"/>'

    def save(origin=None):
        origin = origin or text("Mill")
        block = 'office:value-type="float" office:value="7" table:number-rows-spanned="2"'
        rows = [
            text(*HEADER),
            f"{text(1)}{clock('PT05H30M00S')}{text('6:10', 'Café', 'Mill')}"
            f"<table:table-cell {block}/>",
            f"{text(2, '23:50')}{clock('PT24H37M00S')}{origin}{text('Café')}"
            "<table:covered-table-cell/>",
        ]
        names = " ".join(
            f'xmlns:{n}="{OPEN_DOCUMENT}:{n}:1.0"' for n in ("office", "table", "text")
        )
        with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            archive.writestr("META-INF/manifest.xml", "<manifest/>")
            archive.writestr(
                "content.xml",
                f"<office:document-content {names}><office:body><office:spreadsheet>"
                '<table:table table:name="Trips">'
                + "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
                + '<table:table-row table:number-rows-repeated="1000000">'
                '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
                "</table:table></office:spreadsheet></office:body></office:document-content>",
            )
        return tmp_path / "a.ods"

    return save


@pytest.mark.parametrize("cell", ["A3", "B3", "D3", "F3"])
def test_a_formula_saved_as_zero_is_refused(xlsx, refusal, cell):
    message = refusal(xlsx(cell, "=E2"))
    assert f"cell {cell}" in message and "'=E2', a formula that was never calculated" in message


def test_a_formula_counts_by_its_value_or_not_at_all(xlsx):
    assert graphcsp.read(xlsx("D3", "=E2", "Mill")).tasks == TASKS
    assert graphcsp.read(xlsx("G3", "=E2")).tasks[1].extra == {"remark": "=E2"}
    assert graphcsp.read(xlsx("A3", "=A2+1", 2)).tasks == TASKS


def test_a_formula_with_no_value_is_no_place(workbook, refusal):
    path = workbook(A=[HEADER, [1, "5:00", "6:00", "=E2", "Mill"]])
    assert "cell D2: the origin is '=E2', a formula" in refusal(path)


@pytest.mark.parametrize("error", ["#REF!", "#N/A", "#VALUE!"])
def test_an_error_is_no_place(xlsx, refusal, error):
    assert f"cell D3: the origin is '{error}'" in refusal(xlsx("D3", "=E2", error))


def test_escapes_are_undone_once(xlsx, workbook, tmp_path):
    assert graphcsp.read(xlsx("D3", "Mill\r")).tasks == TASKS
    assert graphcsp.read(xlsx("D3", "_x0041_")).tasks[1].origin == "_x0041_"
    inline = workbook(A=[["start_x000D_", "end", "from"], ["5:00_x000D_", "6:00", "A_x0020_B"]])
    assert graphcsp.read(inline).tasks == (Task("1", 300, 360, origin="A B"),)
    tasks = (Task("_x000D_", 0, 1),)
    graphcsp.write(Instance(tasks), tmp_path / "b.xlsx")
    assert graphcsp.read(tmp_path / "b.xlsx").tasks == tasks
    graphcsp.write(graphcsp.check(Instance(tasks), [["_x000D_"]]), tmp_path / "c.xlsx")
    assert graphcsp.read_schedule(tmp_path / "c.xlsx", Instance(tasks)) == {"1": ["_x000D_"]}


def test_xls(xls, refusal):
    def dated(sheet):
        for r in 1, 2:
            sheet.write(r, 6, datetime(2024, 1, r), xlwt.easyxf(num_format_str="yyyy-mm-dd"))
        sheet.write(0, 6, "date")

    assert graphcsp.read(xls()).tasks == TASKS
    assert graphcsp.read(xls(dated)).tasks[1].start == 1440 + 1430
    assert "cell D3" in refusal(xls(lambda sheet: sheet.row(2).set_cell_error(3, "#REF!")))


def test_ods(ods, refusal):
    assert graphcsp.read(ods()).tasks == TASKS
    assert "cell D3: the origin is '=[.E2]'" in refusal(
        ods('<table:table-cell table:formula="of:=[.E2]"/>')
    )
    endless = 'office:value-type="float" office:value="1" table:number-columns-repeated="999999999"'
    assert "over the limit" in refusal(ods(f"<table:table-cell {endless}/>"))


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_damage_gives_an_instance_or_an_input_error(request, kind, capfd):
    rng, path = random.Random(kind), request.getfixturevalue(kind)()
    whole, parts, loaded = path.read_bytes(), {}, 0
    if kind == "ods":
        with zipfile.ZipFile(path) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        whole = parts["content.xml"]
    for _ in range(100):
        data = bytearray(whole)
        data[rng.randrange(len(data))] = rng.choice([rng.randrange(256), *b"09x"])
        path.write_bytes(data[: rng.choice([len(data), rng.randrange(len(data))])])
        if parts:
            with zipfile.ZipFile(path, "w") as archive:
                for name, part in (parts | {"content.xml": bytes(data)}).items():
                    archive.writestr(name, part)
        with suppress(graphcsp.InputError):
            loaded += bool(graphcsp.read(path).tasks)
    assert 0 < loaded < 100 and capfd.readouterr() == ("", "")
