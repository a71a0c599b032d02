"""Node lists and tables in Python's forms, as labels or named columns. A string or path is a file."""

import numbers
import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from typing import Any

from ._errors import InputError
from ._frames import Table, as_frame, is_a, is_series, width_of
from ._nodes import Nodes
from ._options import is_path, path_of
from ._records import AuditedNode, Source
from ._results import Audit, Evaluation, Solution

# The keyword of each table, and the one that may name its column.
TABLES = {"start_weights": "start_column", "costs": "cost_column", "relevance": "relevance_column"}
LISTS = ["sources", "candidates", "exclude", "keep"]


def with_labels(keywords: Mapping[str, Any], nodes: Nodes) -> dict[str, Any]:
    """The keywords with every node, list and table as the native module takes them."""
    result = dict(keywords)
    for name, value in keywords.items():
        if name == "target":
            result[name] = nodes.label(value)
        elif name == "like":
            is_one = isinstance(value, str) or not isinstance(value, Iterable) or nodes.knows(value)
            result[name] = node_list([value] if is_one else value, nodes, name)
        elif name in ("exclude_matching", "only_matching", "exclude_targets_matching"):
            result[name] = [value] if isinstance(value, str) else _items(value, name)
        elif name in LISTS:
            result[name] = node_list(value, nodes, name)
        elif name in TABLES:
            result |= _node_table(value, nodes, name, keywords.get(TABLES[name]))
        elif name == "targets" and _holds_priorities(value):
            result["priorities"] = _numbers_by_node(result.pop(name).items(), nodes, name)
        elif name == "targets":
            result[name] = node_list(value, nodes, name)
        elif name == "pairs":
            result[name] = _pairs(value, nodes)
    for table, column in TABLES.items():
        if column in keywords and table not in keywords:
            raise InputError(f"`{column}` names a column of `{table}`; give that table too")
    return result


def _items(value: Any, keyword: str) -> list[Any]:
    """The items as Python's own objects, where a package would give its scalars."""
    if not isinstance(value, Iterable):
        raise TypeError(f"`{keyword}` is of type {type(value).__name__}; give a list")
    converters = [name for name in ("to_pylist", "to_list", "tolist") if hasattr(value, name)]
    return list(getattr(value, converters[0])() if converters else value)


def _is_by_node(value: Any) -> bool:
    """NetworkX's views are mappings too, but stand for their keys."""
    return (isinstance(value, Mapping) and not isinstance(value, AbstractSet)) or is_a(
        value, "pandas", "Series"
    )


def node_list(value: Any, nodes: Nodes, keyword: str) -> str | Table | list[str]:
    if is_path(value):
        return path_of(value)
    if isinstance(value, Solution | Evaluation):
        value = value.sources
    elif isinstance(value, Audit):
        value = value.nodes
    elif frame := as_frame(value):
        return frame.labelled_table(keyword, nodes)
    items = _items(value, keyword)
    return [nodes.label(item.node if isinstance(item, Source | AuditedNode) else item) for item in items]


def named_sets(value: Any) -> dict[Hashable, Any]:
    """One list of nodes, several, or a dict of them, by name."""
    if _is_by_node(value) and not is_series(value):
        return dict(value)

    def is_set(item: object) -> bool:
        is_collection = isinstance(item, list | set | range | os.PathLike | Solution | Evaluation | Audit)
        return is_collection or is_series(item) or is_a(item, "numpy", "ndarray")

    is_several = isinstance(value, list | tuple) and value and all(map(is_set, value))
    return dict(enumerate(value if is_several else [value]))


def _number(value: Any, keyword: str, owner: object) -> float:
    if not isinstance(value, numbers.Number) or isinstance(value, complex):
        raise InputError(f"`{keyword}` gives {owner!r} the value {value!r}; give a number")
    return float(value)  # type: ignore[arg-type]


def _numbers_by_node(rows: Iterable[Sequence[Any]], nodes: Nodes, keyword: str) -> list[tuple[str, float]]:
    return [(nodes.label(node), _number(number, keyword, node)) for node, number in rows]


def _node_table(value: Any, nodes: Nodes, keyword: str, column: Hashable) -> dict[str, Any]:
    """The keywords for the table, and for its column if one is named."""
    frame = as_frame(value)
    if frame or is_path(value):
        named = {} if column is None else {TABLES[keyword]: frame.call(column) if frame else str(column)}
        return {keyword: frame.labelled_table(keyword, nodes) if frame else path_of(value), **named}
    if column is not None:
        raise InputError(f"`{TABLES[keyword]}` is for files and data frames; leave it out")
    rows = value.items() if _is_by_node(value) else _listed_rows(_items(value, keyword), nodes, keyword)
    return {keyword: _numbers_by_node(rows, nodes, keyword)}


def _listed_rows(items: list[Any], nodes: Nodes, keyword: str) -> Iterable[Sequence[Any]]:
    if all(isinstance(item, tuple | list) and len(item) == 2 for item in items):
        return items
    if len(items) == len(nodes.in_order):
        return zip(nodes.in_order, items, strict=True)
    raise InputError(
        f"`{keyword}` is a list of {len(items)} items; give (node, number) pairs, "
        "or a number for each node of a matrix or a NetworkX graph"
    )


def _holds_priorities(value: Any) -> bool:
    """Whether it gives numbers by node. A Series of integers may as well list nodes."""
    if not is_a(value, "pandas", "Series"):
        return _is_by_node(value)
    is_by_node = value.index.name is not None or value.index.dtype.kind not in "iu"
    return value.dtype.kind == "f" or (value.dtype.kind in "iu" and (is_by_node or value.name == "priority"))


def _pairs(value: Any, nodes: Nodes) -> str | Table | list[tuple[str, str, float]]:
    if is_path(value):
        return path_of(value)
    if frame := as_frame(value):
        return frame.labelled_table("pairs", nodes)
    if _is_by_node(value):
        value = [(*ends, number) if isinstance(ends, tuple) else ends for ends, number in value.items()]
    rows = _items(value, "pairs")
    width_of(rows, "pairs")
    return [
        (nodes.label(source), nodes.label(target), _number(rest[0], "pairs", source) if rest else 1.0)
        for source, target, *rest in rows
    ]
