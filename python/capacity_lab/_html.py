"""A result as a notebook shows it. Every text is escaped here."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape

Cell = str | float | Sequence[float] | None

WIDTH = 420
"""Pixels of the table and of each chart. Two fit side by side."""


def result(
    sentences: Sequence[str | None],
    rows: Sequence[Sequence[Cell]],
    findings: Sequence[str],
    charts: Iterable[tuple[str, str]],
) -> str:
    """The first sentence is the headline, and the first row names the columns."""
    headline, *rest = (escape(sentence) for sentence in sentences if sentence)
    panels = _table(rows) + "".join(_image(*chart) for chart in charts)
    return (
        f'<div style="max-width:{2 * WIDTH + 16}px"><p><b>{headline}</b> {" ".join(rest)}</p>{_findings(findings)}'
        f'<div style="display:flex;flex-wrap:wrap;align-items:center;gap:16px">{panels}</div></div>'
    )


def _findings(findings: Sequence[str]) -> str:
    """Python says a warning only once, so they are also kept with the numbers that they concern."""
    items = "".join(f"<li>{escape(finding)}</li>" for finding in findings)
    count = f"{len(findings)} finding{'s' * (len(findings) > 1)}"
    return items and f'<details style="margin-bottom:1em"><summary>{count}</summary><ul>{items}</ul></details>'


def _table(rows: Sequence[Sequence[Cell]]) -> str:
    def line(tag: str, cells: Sequence[Cell]) -> str:
        sides = ["left"] + ["right"] * len(cells)
        style = "padding:0.2em 0.5em;white-space:nowrap;text-align:"
        inner = (f'<{tag} style="{style}{side}">{_text(cell)}</{tag}>' for side, cell in zip(sides, cells))
        return f"<tr>{''.join(inner)}</tr>"

    body = "".join(line("td", row) for row in rows[1:])
    return (
        f'<div style="width:{WIDTH}px;max-height:300px;overflow:auto"><table style="margin:0;table-layout:auto">'
        f"<thead>{line('th', rows[0])}</thead><tbody>{body}</tbody></table></div>"
    )


def _image(name: str, svg: str) -> str:
    """A notebook shows an image even when it does not trust its file."""
    return (
        f'<img alt="{escape(name)}" width="{WIDTH}" style="margin:0;max-width:100%;background:white" '
        f'src="data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}">'
    )


def _text(cell: Cell) -> str:
    if cell is None or isinstance(cell, str):
        return escape(cell or "")
    if isinstance(cell, Sequence):
        return " to ".join(map(_text, cell))
    return f"{cell:.1e}" if 0 < abs(cell) < 0.001 else f"{cell:.3f}"
