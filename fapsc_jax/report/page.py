"""One HTML page that needs no other file, no network and no script."""

import base64
from collections.abc import Mapping, Sequence
from html import escape
from importlib.resources import files
from typing import NamedTuple

from fapsc_jax.report.canvas import Panel, render


class Page(NamedTuple):
    """Everything is plain text, and is escaped here."""

    title: str
    lead: str
    figures: Mapping[str, str]
    problems: Mapping[str, Sequence[str]]  # lists by heading, shown before the pictures
    pictures: Sequence[Sequence[Panel]]
    table: Sequence[Sequence[str]]  # its first row is the header, and its first column names
    notes: Mapping[str, Sequence[str]]


def page_bytes(page: Page, suffix: str) -> bytes:
    """The page or, for `.png` and `.svg`, its pictures as one."""
    if suffix != ".html":
        return render([panel for panels in page.pictures for panel in panels], suffix)
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    figures = "".join(
        f"<div>{_tag('dt', name)}{_tag('dd', value)}</div>" for name, value in page.figures.items()
    )
    parts = [
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        _tag("title", page.title),
        f"<style>\n{style}</style>\n<main>",
        _tag("h1", page.title),
        _tag("p", page.lead),
        f"<dl>{figures}</dl>",
        _lists(page.problems, "problems"),
        *(_picture(panels) for panels in page.pictures if panels),
        _table(page.table),
        _lists(page.notes, "notes"),
        "</main>\n</html>\n",
    ]
    return "\n".join(parts).encode(errors="backslashreplace")


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>"


def _picture(panels: Sequence[Panel]) -> str:
    data = base64.b64encode(render(panels, ".svg")).decode()
    words = escape(". ".join(panel.title for panel in panels))
    return f'<figure><img alt="{words}" src="data:image/svg+xml;base64,{data}"></figure>'


def _table(table: Sequence[Sequence[str]]) -> str:
    head = "".join(_tag("th", cell) for cell in table[0])
    body = "\n".join(f"<tr>{''.join(_tag('td', cell) for cell in row)}</tr>" for row in table[1:])
    rows = f"<thead><tr>{head}</tr></thead>\n<tbody>\n{body}\n</tbody>"
    return f'<h2>Carriers</h2>\n<div class="wide"><table>{rows}</table></div>'


def _lists(lists: Mapping[str, Sequence[str]], kind: str) -> str:
    return "\n".join(
        f'<section class="{kind}">{_tag("h2", title)}'
        f"<ul>{''.join(_tag('li', item) for item in items)}</ul></section>"
        for title, items in lists.items()
        if items
    )
