"""What all results share: tables for pandas, for a notebook and for a terminal."""

import html
import importlib
from collections.abc import Sequence
from dataclasses import fields
from typing import Any, ClassVar

from ._errors import printable

SHOWN_ROWS = 20


def _cell(value: object) -> str:
    return printable(f"{value:.4g}" if isinstance(value, float) else str(value))


class Result:
    """A result with one or more lists of rows, of which the first is the main one."""

    # The attribute that holds each list, and the class of its rows.
    _tables: ClassVar[dict[str, type]]
    # The columns of the main list that are shown.
    _shown: ClassVar[Sequence[str]]

    def _summary(self) -> str:
        raise NotImplementedError

    def to_pandas(self, table: str | None = None) -> Any:
        """The main list of rows as a data frame, or the list in the attribute `table`."""
        table = table or next(iter(self._tables))
        if table not in self._tables:
            raise ValueError(f"`table` is {table!r}; give one of {list(self._tables)}")
        pandas = importlib.import_module("pandas")
        columns = {}
        for field in fields(self._tables[table]):
            values = [getattr(row, field.name) for row in getattr(self, table)]
            # Beside a None or a float, pandas would turn integer nodes into floats.
            is_mixed = field.type is Any and len(set(map(type, values))) > 1
            columns[field.name] = pandas.Series(values, dtype=object if is_mixed else None)
        return pandas.DataFrame(columns)

    def _cells(self) -> tuple[list[list[str]], str]:
        """The heading and the first rows, and the words that follow them."""
        rows = getattr(self, next(iter(self._tables)))
        has_anchors = any(getattr(row, "anchor", None) for row in rows[:SHOWN_ROWS])
        shown = [*self._shown, "anchor"] if has_anchors else list(self._shown)
        cells = [[_cell(getattr(row, name)) for name in shown] for row in rows[:SHOWN_ROWS]]
        more = f"{len(rows) - SHOWN_ROWS:,} more rows are not shown. " if len(rows) > SHOWN_ROWS else ""
        return [shown, *cells], more + self._summary()

    def __repr__(self) -> str:
        rows, summary = self._cells()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join([*lines, summary])

    def _repr_html_(self) -> str:
        def line(tag: str, cells: list[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        (heading, *rows), summary = self._cells()
        body = "".join(line("td", row) for row in rows)
        # The classes keep a notebook from typesetting the text between two dollar signs.
        return (
            '<table class="tex2jax_ignore mathjax_ignore">'
            f"<thead>{line('th', heading)}</thead><tbody>{body}</tbody></table><p>{html.escape(summary)}</p>"
        )
