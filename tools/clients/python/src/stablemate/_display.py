"""Results as tables: a DataFrame on request, and HTML in a notebook."""

import html
from collections.abc import Mapping, Sequence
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
    keys = [key for key in (rows[0] if rows else ()) if any(row[key] is not None for row in rows)]

    def line(tag: str, cells: list[Any]) -> str:
        return f"<tr>{''.join(f'<{tag}>{_text(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(line("td", [row[key] for key in keys]) for row in rows[:_MOST_SHOWN])
    if len(rows) > _MOST_SHOWN:
        caption = f"The first {_MOST_SHOWN} of {len(rows):,} rows; to_frame() has all. {caption}"
    head = line("th", [key.replace("_", " ") for key in keys])
    table = f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"
    # The classes keep a notebook from taking dollar signs in names for formulas.
    return f'<div class="tex2jax_ignore mathjax_ignore">{table}<p>{_text(caption)}</p></div>'


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.3f}" if 0.01 <= abs(value) < 1e6 else f"{value:.3g}"
    return html.escape("" if value is None else str(value))
