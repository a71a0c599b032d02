"""Graphs in memory, as batches of edges for the library."""

import sys
from array import array
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeAlias

from ._columns import edge_columns
from ._errors import InputError
from ._frames import BATCH_ROWS, Frame, RowsFrame, as_frame, is_a
from ._nodes import NodeObjects, Nodes

# Sources, targets and weights. An end is a list of labels or a buffer of 64-bit integers, and weights
# are a buffer of floats or None. A batch whose targets are None declares nodes.
Batch: TypeAlias = tuple[Any, Any, Any]


@dataclass(frozen=True)
class Edges:
    nodes: Nodes
    batches: Iterator[Batch]
    is_undirected: bool = False


def edges_of(graph: Any, keywords: Mapping[str, Any], note: Callable[[str], None]) -> Edges:
    if is_a(graph, "networkx", "Graph"):
        refuse(keywords, ["columns"], "a NetworkX graph")
        return _of_networkx(graph, keywords)
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(graph):
        refuse(keywords, ["columns", "weight"], "a matrix")
        return _of_matrix(graph, keywords)
    frame = RowsFrame(graph, "graph") if isinstance(graph, list | tuple) else as_frame(graph)
    if frame is None:
        raise TypeError(
            f"`graph` is of type {type(graph).__name__}; give a path, a Store, a data frame of edges, "
            "a NetworkX graph, a SciPy sparse matrix or a list of edges"
        )
    return _of_frame(frame, edge_columns(frame, keywords, note))


def refuse(keywords: Mapping[str, Any], names: Sequence[str], what: str) -> None:
    for name in names:
        if name in keywords and (keywords[name] is not False or name == "header"):
            raise InputError(f"`{name}` does not apply to {what}; leave it out")


def _of_frame(frame: Frame, positions: list[int]) -> Edges:
    kinds = [frame.kind(position) for position in positions[:2]]
    objects = NodeObjects()
    are_integers, are_text = set(kinds) <= {"integer", "unsigned"}, set(kinds) == {"text"}

    def end(column: Any, kind: str) -> Any:
        if are_integers:
            return frame.buffer(column, "q" if kind == "integer" else "Q")
        return frame.values(column) if are_text else list(map(objects.add, frame.values(column)))

    def batches() -> Iterator[Batch]:
        for sources, targets, *weights in frame.batches(positions):
            floats = frame.buffer(weights[0], "d") if weights else None
            yield end(sources, kinds[0]), end(targets, kinds[1]), floats

    return Edges(Nodes(int) if are_integers else Nodes(str) if are_text else objects, batches())


def _of_networkx(graph: Any, keywords: Mapping[str, Any]) -> Edges:
    if keywords.get("directed") and not graph.is_directed():
        raise InputError("`directed=True` is given, but the graph's edges have no direction; give a DiGraph")
    nodes, attribute = NodeObjects(list(graph)), keywords.get("weight", "weight")
    is_ignored = keywords.get("unweighted")
    has_weights = not is_ignored and any(attribute in data for *_, data in graph.edges(data=True))
    if not (has_weights or is_ignored) and (keywords.get("weighted") or "weight" in keywords):
        raise InputError(f"no edge has the attribute {attribute!r}; name that of the weights in `weight`")
    # As in NetworkX's own algorithms, an edge without a weight has 1, and parallel edges add up.
    is_weighted = has_weights or (graph.is_multigraph() and not is_ignored)

    def batches() -> Iterator[Batch]:
        for start in range(0, len(graph), BATCH_ROWS):
            yield list(map(nodes.add, nodes.in_order[start : start + BATCH_ROWS])), None, None
        edges = iter(graph.edges(data=attribute, default=1))
        while rows := list(islice(edges, BATCH_ROWS)):
            sources, targets = ([nodes.add(row[end]) for row in rows] for end in (0, 1))
            yield sources, targets, _weights_of(rows) if is_weighted else None

    return Edges(nodes, batches(), is_undirected=not graph.is_directed())


def _weights_of(rows: list[tuple[Any, Any, Any]]) -> "array[float]":
    weights = array("d")
    for source, target, weight in rows:
        try:
            weights.append(weight)
        except (TypeError, OverflowError):
            raise InputError(
                f"the edge {(source, target)!r} has the weight {weight!r}; "
                "give numbers, or pass `unweighted=True`"
            ) from None
    return weights


def _of_matrix(matrix: Any, keywords: Mapping[str, Any]) -> Edges:
    numpy, size = sys.modules["numpy"], matrix.shape[0]
    if matrix.shape != (size, size):
        raise InputError(f"the matrix has the shape {matrix.shape}; an adjacency matrix is square")
    if size > 1 << 31:
        raise InputError(f"the matrix has {size} rows, more than the limit of {1 << 31} nodes")
    if matrix.dtype.kind == "c" and not keywords.get("unweighted"):
        raise InputError("the matrix is complex; pass `unweighted=True` to take its pattern")
    matrix = matrix if matrix.format in ("csr", "csc", "coo") else matrix.tocoo()
    is_weighted = keywords.get("weighted") or not (keywords.get("unweighted") or _is_pattern(matrix))

    def batches() -> Iterator[Batch]:
        for start in range(0, size, BATCH_ROWS):
            yield numpy.arange(start, min(start + BATCH_ROWS, size), dtype="q"), None, None
        for start in range(0, matrix.nnz, BATCH_ROWS):
            entries = slice(start, min(start + BATCH_ROWS, matrix.nnz))
            values = matrix.data[entries]
            is_edge = values != 0
            sources, targets = (end[is_edge].astype("q") for end in _coordinates(matrix, entries))
            if len(sources):
                yield sources, targets, values[is_edge].astype("d") if is_weighted else None

    return Edges(Nodes(int, range(size)), batches())


def _is_pattern(matrix: Any) -> bool:
    """Whether the matrix has no weights but 1, and so is the same graph as its edges without weights."""
    values = matrix.data[: matrix.nnz]
    if matrix.dtype.kind == "b" or not len(values):
        return True
    return bool(values.min() == values.max() == 1 and matrix.has_canonical_format)


def _coordinates(matrix: Any, entries: slice) -> tuple[Any, Any]:
    """The rows and columns of some stored entries."""
    if matrix.format == "coo":
        return matrix.row[entries], matrix.col[entries]
    numpy, starts = sys.modules["numpy"], matrix.indptr
    # Bounds of another type would have all of `starts` converted.
    first, last = (
        starts.searchsorted(numpy.array([entries.start, entries.stop - 1], starts.dtype), "right") - 1
    )
    counts = numpy.diff(starts[first : last + 2].clip(entries.start, entries.stop))
    major, minor = numpy.arange(first, last + 1).repeat(counts), matrix.indices[entries]
    return (major, minor) if matrix.format == "csr" else (minor, major)
