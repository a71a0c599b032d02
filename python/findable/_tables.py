"""Node lists and tables in Python's forms, as labels for the library. A string or path is a file."""

import numbers
import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from ._columns import find_ends, is_numeric
from ._errors import InputError
from ._frames import Frame, RowsFrame, as_frame, is_a, is_series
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
            result[name] = _node_table(value, nodes, name, keywords.get(TABLES[name]))
        elif name == "targets":
            del result[name]
            result |= _targets(value, nodes)
        elif name == "pairs":
            result[name] = _pairs(value, nodes)
    for table, column in TABLES.items():
        if column in keywords:
            if table not in keywords:
                raise InputError(f"`{column}` names a column of `{table}`; give that table too")
            result[column] = str(keywords[column])
    return result


def _items(value: Any, keyword: str) -> list[Any]:
    """The items as Python's own objects, where a package would give its scalars."""
    if not isinstance(value, Iterable):
        raise TypeError(f"`{keyword}` is of type {type(value).__name__}; give a list")
    converters = [name for name in ("to_pylist", "to_list", "tolist") if hasattr(value, name)]
    return list(getattr(value, converters[0])() if converters else value)


def _node_column(frame: Frame) -> int:
    return frame.find("node") or 0


def node_list(value: Any, nodes: Nodes, keyword: str) -> str | list[str]:
    if is_path(value):
        return path_of(value)
    if isinstance(value, Solution | Evaluation):
        value = value.sources
    elif isinstance(value, Audit):
        value = value.nodes
    elif frame := as_frame(value):
        value = [row[0] for row in frame.rows([_node_column(frame)])]
    items = _items(value, keyword)
    return [nodes.label(item.node if isinstance(item, Source | AuditedNode) else item) for item in items]


def named_sets(value: Any) -> dict[Hashable, Any]:
    """One list of nodes, several, or a dict of them, by name."""
    if isinstance(value, Mapping):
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


def _node_table(value: Any, nodes: Nodes, keyword: str, column: Hashable) -> str | list[tuple[str, float]]:
    if is_path(value):
        return path_of(value)
    rows: Iterable[Sequence[Any]]
    if frame := as_frame(value):
        rows = frame.rows([_node_column(frame), _value_column(frame, keyword, column)])
    elif column is not None:
        raise InputError(f"`{TABLES[keyword]}` is for files and data frames; leave it out")
    elif isinstance(value, Mapping) or is_a(value, "pandas", "Series"):
        rows = value.items()
    else:
        rows = _listed_rows(_items(value, keyword), nodes, keyword)
    return [(nodes.label(node), _number(number, keyword, node)) for node, number in rows]


def _value_column(frame: Frame, keyword: str, column: Hashable) -> int:
    node_column = _node_column(frame)
    if column is not None:
        numeric = [frame.position(column, TABLES[keyword])]
    else:
        numeric = [at for at in range(len(frame.names)) if at != node_column and is_numeric(frame, at)]
    if len(numeric) != 1 or numeric == [node_column]:
        raise InputError(
            f"`{keyword}` needs a column of nodes and one of numbers, and has {frame.names[:30]}; "
            f"name the numbers in `{TABLES[keyword]}`, or give a Series or a dict"
        )
    return numeric[0]


def _listed_rows(items: list[Any], nodes: Nodes, keyword: str) -> Iterable[Sequence[Any]]:
    if all(isinstance(item, tuple | list) and len(item) == 2 for item in items):
        return items
    if len(items) == len(nodes.in_order):
        return zip(nodes.in_order, items, strict=True)
    raise InputError(
        f"`{keyword}` is a list of {len(items)} items; give (node, number) pairs, "
        "or a number for each node of a matrix or a NetworkX graph"
    )


def _targets(value: Any, nodes: Nodes) -> dict[str, Any]:
    if frame := as_frame(value):
        priority = frame.find("priority")
        if priority is None:
            value = [row[0] for row in frame.rows([_node_column(frame)])]
        else:
            node_column = frame.find("node", "target")
            rows = frame.rows([int(priority == 0) if node_column is None else node_column, priority])
            return {"priorities": _node_table(rows, nodes, "targets", None)}
    if isinstance(value, Mapping) or _holds_priorities(value):
        return {"priorities": _node_table(value, nodes, "targets", None)}
    return {"targets": node_list(value, nodes, "targets")}


def _holds_priorities(value: Any) -> bool:
    """Whether it is a Series of numbers by node, and not one of nodes that are integers."""
    if not is_a(value, "pandas", "Series") or value.dtype.kind not in "iuf":
        return False
    is_by_node = value.index.name is not None or value.index.dtype.kind not in "iu"
    return bool(is_by_node or value.dtype.kind == "f" or value.name == "priority")


def _pairs(value: Any, nodes: Nodes) -> str | list[tuple[str, str, float]]:
    if is_path(value):
        return path_of(value)
    if isinstance(value, Mapping) or is_a(value, "pandas", "Series"):
        value = [(*ends, number) if isinstance(ends, tuple) else ends for ends, number in value.items()]
    frame = as_frame(value) or RowsFrame(_items(value, "pairs"), "pairs")
    ends = find_ends(frame)
    if ends is None:
        raise InputError(f"`pairs` needs the columns source and target, and has {frame.names[:30]}")
    # The third of three unnamed columns is called 2.
    relevance = frame.find("relevance", "2")
    if relevance is None and len(frame.names) == 3:
        relevance = next((at for at in range(3) if at not in ends and is_numeric(frame, at)), None)
    rows = frame.rows(ends if relevance is None else [*ends, relevance])
    return [
        (nodes.label(source), nodes.label(target), _number(rest[0], "pairs", source) if rest else 1.0)
        for source, target, *rest in rows
    ]
