"""The words of nodes in Python's forms, as a table for the library."""

from collections.abc import Hashable, Mapping
from typing import Any

from ._errors import InputError
from ._frames import Cell, Table, as_frame, cell_of, is_a
from ._nodes import Nodes, is_missing


def text_table(value: Any, nodes: Nodes) -> Table:
    """A frame of nodes and their words, or a dict or Series of the words by node."""
    if not (isinstance(value, Mapping) or is_a(value, "pandas", "Series")):
        frame = as_frame(value)
        if not frame:
            raise TypeError(f"`text` is of type {type(value).__name__}; give a path, a data frame or a dict")
        return frame.labelled_table("text", nodes)
    labels: list[Cell] = []
    rows = []
    for node, words in value.items():
        labels.append(nodes.enrol(node))
        rows.append(_text_fields(node, words))
    names = [name for name in dict.fromkeys(name for row in rows for name in row) if name != "node"]
    columns = [[cell_of(row.get(name)) for row in rows] for name in names]
    return Table("text", ["node", *map(str, names)], [labels, *columns], index_columns=0, is_plain=False)


def _text_fields(node: Hashable, words: Any) -> Mapping[Hashable, Any]:
    if isinstance(words, Mapping):
        return words
    if isinstance(words, tuple | list) and len(words) == 2:
        return {"title": words[0], "text": words[1]}
    if isinstance(words, str) or is_missing(words):
        return {"text": words}
    raise InputError(f"`text` gives {node!r} the value {words!r:.60}; give a text, (title, text) or a dict")
