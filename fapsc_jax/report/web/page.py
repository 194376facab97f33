"""The frame of a page and its parts. Text is escaped here, and what is called a part is HTML."""

import base64
from collections.abc import Mapping, Sequence
from html import escape
from importlib.resources import files

from fapsc_jax.report.canvas import Panel, render


def page_bytes(title: str, lead: str, figures: Mapping[str, str], parts: Sequence[str]) -> bytes:
    cards = "".join(
        f"<div>{tag('dt', name)}{tag('dd', value)}</div>" for name, value in figures.items()
    )
    lines = [
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        tag("title", title),
        f"<style>\n{asset('page.css')}</style>\n<main>",
        tag("h1", title),
        tag("p", lead),
        f"<dl>{cards}</dl>",
        *filter(None, parts),
        "</main>\n</html>\n",
    ]
    return "\n".join(lines).encode(errors="backslashreplace")


def asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def tag(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>"


def section(heading: str, *parts: str) -> str:
    """Nothing if every part is empty."""
    return f"<section>{tag('h2', heading)}\n{''.join(parts)}</section>" if any(parts) else ""


def folded(summary: str, part: str) -> str:
    return part and f"<details>{tag('summary', summary)}{part}</details>"


def bullets(items: Sequence[str]) -> str:
    return f"<ul>{''.join(tag('li', item) for item in items)}</ul>" if items else ""


def lists(by_heading: Mapping[str, Sequence[str]], kind: str) -> str:
    sections = "\n".join(section(title, bullets(items)) for title, items in by_heading.items())
    return sections.strip() and f'<div class="{kind}">{sections}</div>'


def picture(panels: Sequence[Panel]) -> str:
    if not panels:
        return ""
    data = base64.b64encode(render(panels, ".svg")).decode()
    words = escape(". ".join(panel.title for panel in panels))
    return f'<figure><img alt="{words}" src="data:image/svg+xml;base64,{data}"></figure>'


def table(rows: Sequence[Sequence[str]], are_numbers: Sequence[bool], name: str = "") -> str:
    """The first row is the header. `name` is for scripts."""
    looks = [' class="n"' * is_number for is_number in are_numbers]

    def row(cell: str, texts: Sequence[str]) -> str:
        pairs = zip(looks, texts, strict=True)
        return f"<tr>{''.join(f'<{cell}{look}>{escape(x)}</{cell}>' for look, x in pairs)}</tr>"

    body = "\n".join(row("td", texts) for texts in rows[1:])
    content = f"<thead>{row('th', rows[0])}</thead>\n<tbody>\n{body}\n</tbody>"
    identity = name and f' id="{name}"'
    return f'<div class="scrolls"><table{identity}>{content}</table></div>'
