"""One row of a table."""

from functools import cached_property

BREAK = "\0"  # between cells; no text that we accept holds one


class Row:
    """Its cells stay one string until they are needed: a large matrix has millions of them."""

    def __init__(self, number: int, text: str) -> None:
        self.number = number  # from 1, as an editor or a spreadsheet shows it
        self.text = text.rstrip(BREAK + " \t\n\xa0")
        self.width = self.text.count(BREAK) + 1  # up to the last cell that holds anything

    @cached_property
    def cells(self) -> list[str]:
        return [cell.strip() for cell in self.text.split(BREAK)]

    def cell(self, column: int) -> str:
        if column >= self.width:
            return ""
        return self.text.split(BREAK, 3)[column].strip() if 0 <= column < 3 else self.cells[column]

    @property
    def margin(self) -> int:
        """The number of empty cells on its left."""
        return self.text.count(BREAK, 0, len(self.text) - len(self.text.lstrip(BREAK + " \t")))

    def ending(self) -> list[str]:
        """Its last two cells."""
        return self.text.rsplit(BREAK, 2)[-2:]

    def place(self, column: int) -> str:
        return f"row {self.number}, column {column + 1}"
