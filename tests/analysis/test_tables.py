from graphcsp.analysis.tables import Table, percent


def test_columns_align_by_the_cells_that_letters_take():
    table = Table(
        "Title", ("name", "none", "n"), [("東京", "", "5"), ("Leeds", "", "120")], ["Note"]
    )
    assert table.text().split("\n") == [
        *("Title", ""),
        *("name     n", "東京     5", "Leeds  120"),
        *("", "Note"),
    ]


def test_a_narrow_terminal_loses_no_word():
    words = [f"trip-{k}" for k in range(30)]
    table = Table("", ("duty", "tasks"), [("1", " ".join(words))])
    for width in 5, 40, None:
        assert table.text(width).split() == ["duty", "tasks", "1", *words]
    assert max(map(len, table.text(40).split("\n"))) <= 40


def test_control_characters_are_spelt_out():
    assert Table("", ("id",), [("a\x1b[2J\nb",)]).text() == "id\na\\x1b[2J\\nb"


def test_a_small_gap_is_not_shown_as_none():
    assert [percent(share) for share in (None, 0, 0.0002, 0.078)] == ["", "0.0%", "0.02%", "7.8%"]
