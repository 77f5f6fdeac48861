import random
from datetime import timedelta

import pytest
from openpyxl import load_workbook
from small_schedule import DUTIES, INSTANCE, RESULT

import graphcsp
from graphcsp import InputError, Instance, Task, read_schedule

DUTY, EVENT, START, TASK = 0, 2, 3, -1


@pytest.fixture
def written(tmp_path):
    def written(result=RESULT):
        graphcsp.write(result, tmp_path / "duties.xlsx")
        return load_workbook(tmp_path / "duties.xlsx")

    return written


@pytest.fixture
def edited(written, tmp_path):
    """The schedule that is read after a function has changed the rows of the sheet Duties."""

    def edited(change, on_a_copy=False):
        book = written()
        sheet = book.copy_worksheet(book["Duties"]) if on_a_copy else book["Duties"]
        rows = [list(row) for row in sheet.iter_rows(min_row=2, values_only=True)]
        change(rows)
        sheet.delete_rows(2, sheet.max_row)
        for row in rows:
            sheet.append(row)
        book.create_sheet("Staff", 0).append(["Duty", "Name"])
        book["Staff"].append(["1", "early shift"])
        book.save(tmp_path / "edited.xlsx")
        return read_schedule(tmp_path / "edited.xlsx", INSTANCE)

    return edited


def find(rows, value, column=TASK):
    return next(k for k, row in enumerate(rows) if row[column] == value)


def test_the_summary_has_the_status_the_totals_and_a_row_a_duty(written):
    rows = {row[0]: row[1:] for row in written()["Summary"].values}
    assert rows["Status"][0] == "feasible: legal"
    assert "max_span 480" in rows["Rules"][0]
    assert rows["Paid time"][0] == timedelta(minutes=299 + 139.5 + 84)
    assert rows["Work"][0] == timedelta(minutes=295.5)
    assert rows["Idle time"][0] == timedelta(minutes=227)
    assert rows["Paid over work"][0] == 1.768
    assert rows["1"][:4] == (timedelta(minutes=343), timedelta(minutes=642), 3, 2)


def test_a_duty_is_printed_from_sign_on_to_sign_off(written):
    sheet = written()["Duties"]
    night = [row for row in sheet.values if row[DUTY] == "3"]
    assert [row[EVENT] for row in night] == ["Sign-on", "Travel", "Trip", "Travel", "Sign-off"]
    assert night[-1][START] == timedelta(hours=24, minutes=52)
    assert (sheet.print_title_rows, sheet.oddHeader.left.text) == ("$1:$1", "Duties: R&&D")


def test_no_name_becomes_a_formula(written):
    cells = [cell for sheet in written() for row in sheet.iter_rows() for cell in row]
    assert [cell.data_type for cell in cells if cell.value == "=1+1"] == ["s"]


def test_pages_break_between_duties_and_hold_their_rows(written):
    result = graphcsp.solve(graphcsp.read("sample:csp50"), method="cspa")
    sheet = written(result)["Duties"]
    breaks = [mark.id for mark in sheet.row_breaks.brk]
    assert breaks
    assert {sheet.cell(row + 1, EVENT + 1).value for row in breaks} == {"Sign-on"}
    letter_height = 72 * (11 - sheet.page_margins.top - sheet.page_margins.bottom)
    for top, bottom in zip([0, *breaks], [*breaks, sheet.max_row], strict=True):
        assert (bottom - top + 1) * 15 * sheet.page_setup.scale / 100 <= letter_height


def test_an_illegal_schedule_says_so_beside_the_duty(written):
    book = written(graphcsp.check(INSTANCE, {"long": ["12", "owl"]}))
    assert ("long", "max_span", 1497 - 438 - 480) in [row[:3] for row in book["Violations"].values]
    assert any("over max_span 480" in str(row[EVENT]) for row in book["Duties"].values)


def test_a_time_before_midnight_and_a_result_without_duties_can_be_shown(written):
    instance = Instance([Task("a", 5, 60)], rules={"sign_on": 10}, meta={"clock": True})
    assert written(graphcsp.check(instance, [["a"]]))["Duties"]["D2"].value == "-00:05"
    assert written(graphcsp.solve(instance, "cspa", crews=2))["Duties"].max_row == 1


def move_a_row(rows):
    row = rows.pop(find(rows, "1.10"))
    rows.insert(find(rows, "Süd"), row)


def type_a_duty(rows):
    rows[find(rows, "1.10")][DUTY] = 2


def type_a_duty_and_sort(rows):
    type_a_duty(rows)
    rows.sort(key=lambda row: row[START] or timedelta.max)


def move_a_row_and_drop_a_sign_off(rows):
    move_a_row(rows)
    del rows[find(rows, "Sign-off", EVENT)]


@pytest.mark.parametrize(
    "change", [move_a_row, type_a_duty, type_a_duty_and_sort, move_a_row_and_drop_a_sign_off]
)
def test_a_trip_can_be_given_to_another_duty(edited, change):
    assert edited(change) == DUTIES | {"1": ["007", "=1+1"], "2": ["Süd", "12", "1.10"]}


@pytest.mark.parametrize("seed", range(5))
def test_the_order_of_rows_changes_nothing(edited, seed):
    assert edited(random.Random(seed).shuffle) == DUTIES


def test_a_duty_is_renamed_on_its_sign_on_row(edited):
    def change(rows):
        rows[0][DUTY] = "Early"
        rows[find(rows, "007")][TASK] = 7
        del rows[find(rows, "owl")]

    assert edited(change) == {"Early": DUTIES["1"], "2": DUTIES["2"]}


def test_an_edit_to_a_copy_of_the_sheet_is_not_overlooked(edited):
    assert edited(lambda rows: None, on_a_copy=True) == DUTIES
    with pytest.raises(InputError, match="'Duties' and 'Duties Copy' list different duties"):
        edited(type_a_duty, on_a_copy=True)
