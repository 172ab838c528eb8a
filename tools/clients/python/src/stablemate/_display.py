"""Results as tables: a DataFrame on request, and HTML in a notebook."""

import html
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from stablemate._extras import needs_extra

Rows = Sequence[Mapping[str, Any]]

_MOST_SHOWN = 30


def frame_of(rows: Rows) -> Any:
    with needs_extra("pandas"):
        import pandas

    # Otherwise one unmatched player would turn every arm's number into a fraction.
    def column(key: str) -> Any:
        values = [row[key] for row in rows]
        return pandas.Series(values, dtype=object if key == "arm" and None in values else None)

    return pandas.DataFrame({key: column(key) for key in (rows[0] if rows else ())})


def html_of(rows: Rows, caption: str) -> str:
    """Leaves out the columns that are empty."""
    shown = rows[:_MOST_SHOWN]
    columns = {key: [row[key] for row in shown] for key in (rows[0] if rows else ())}
    texts = {
        key: _texts(cells) for key, cells in columns.items() if any(c is not None for c in cells)
    }

    def line(tag: str, cells: Iterable[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"

    if len(rows) > len(shown):
        caption = f"The first {len(shown)} of {len(rows):,} rows; to_frame() has all. {caption}"
    head = line("th", (key.replace("_", " ") for key in texts))
    body = "".join(line("td", cells) for cells in zip(*texts.values(), strict=True))
    table = f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"
    # The classes keep a notebook from taking dollar signs in names for formulas.
    return f'<div class="tex2jax_ignore mathjax_ignore">{table}<p>{html.escape(caption)}</p></div>'


def _texts(cells: Sequence[Any]) -> list[str]:
    largest = max((abs(cell) for cell in cells if isinstance(cell, float)), default=0)
    form = ".3f" if 0.01 <= largest < 1e6 else ".3g"
    return ["" if c is None else format(c, form) if isinstance(c, float) else str(c) for c in cells]
