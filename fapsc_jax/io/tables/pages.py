"""The tables of an HTML page, which is also what many sites export under the name .xls."""

import re
from html.parser import HTMLParser

from fapsc_jax.files import limits
from fapsc_jax.io.tables.rows import BREAK, Cells, Merge, numbered
from fapsc_jax.problem.errors import InputError


def is_page(text: str) -> bool:
    return bool(re.match(r"(?i)\s*<(!doctype|!--|\?xml|html|head|body|meta|table|div)", text))


def read_tables(text: str) -> list[Cells]:
    limits.check_count("characters of HTML", len(text), limits.MAX_TABLE_BYTES)
    page = _Page()
    if "urn:schemas-microsoft-com:office:spreadsheet" not in text:
        page.feed(text)
    if not (tables := [table.cells() for table in page.tables if table.texts]):
        raise InputError("is HTML or XML with no table that we read; save it as xlsx or CSV")
    return tables


class _Table:
    def __init__(self) -> None:
        self.texts: dict[tuple[int, int], str] = {}
        self.merges: list[Merge] = []
        self.row, self.column = 0, -1
        self.is_in_cell = False

    def add_cell(self, height: int, width: int) -> None:
        self.row, self.column, self.is_in_cell = max(self.row, 1), self.column + 1, True
        while (self.row, self.column) in self.texts:
            self.column += 1
        span = Merge(range(self.row, self.row + height), range(self.column, self.column + width))
        self.texts |= {(r, c): "" for r in span.rows for c in span.columns}
        self.merges += [span] * (height * width > 1)

    def cells(self) -> Cells:
        rows, columns = (max(places) + 1 for places in zip(*self.texts, strict=True))
        limits.check_count("cells", rows * columns, limits.MAX_CELLS)
        lines = (
            BREAK.join(" ".join(self.texts.get((r, c), "").split()) for c in range(columns))
            for r in range(1, rows)
        )
        return Cells(numbered(lines), merges=self.merges)


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._open: list[_Table] = []
        self._count = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append(_Table())
            self._open.append(self.tables[-1])
        elif tag == "tr" and self._open:
            table = self._open[-1]
            table.row, table.column, table.is_in_cell = table.row + 1, -1, False
        elif tag in ("td", "th") and self._open:
            spans = (dict(attrs).get(key) or "" for key in ("rowspan", "colspan"))
            height, width = (int(x) if re.fullmatch(r"[1-9]\d{0,2}", x) else 1 for x in spans)
            self._count += height * width
            limits.check_count("cells in HTML", self._count, limits.MAX_PAGE_CELLS)
            self._open[-1].add_cell(height, width)
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag == "table" and self._open:
            self._open.pop()
        elif tag in ("td", "th") and self._open:
            self._open[-1].is_in_cell = False

    def handle_data(self, data: str) -> None:
        if self._open and (table := self._open[-1]).is_in_cell:
            table.texts[table.row, table.column] += data
