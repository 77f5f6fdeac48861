import pytest

import graphcsp


@pytest.fixture
def saved(tmp_path):
    """Saves text or bytes under a file name, and returns the path."""

    def save(content, name="input.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def refusal():
    """The message with which reading is refused."""

    def message(source, **options):
        with pytest.raises(graphcsp.InputError) as error:
            graphcsp.read(source, **options)
        return str(error.value)

    return message


@pytest.fixture
def workbook(tmp_path):
    """Saves sheets, given as lists of rows, and returns the path."""
    from openpyxl import Workbook

    def save(edit=None, **sheets):
        book = Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        if edit:
            edit(book)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save
