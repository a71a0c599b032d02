"""Graphs in memory, as columns of edges for the library."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

from ._errors import InputError
from ._frames import BATCH_ROWS, ArrayFrame, Frame, RowsFrame, Table, as_frame, is_a, is_series
from ._nodes import NodeObjects, Nodes

# A store's labels are text. This sentence among its notes has them read back as integers.
INTEGER_NOTE = "read from Python, with integers for nodes"
_VIEWS = "networkx.classes.reportviews"


@dataclass
class Edges:
    """What the native module asks for its `head`, `batches`, `declared` nodes and `notes`, in that order."""

    frame: Frame
    # Unless the graph declares them, they are known once the library has chosen the ends.
    nodes: Nodes | None = None
    is_undirected: bool = False

    def head(self) -> Table:
        return self.frame.table("graph", is_head=True)

    def batches(self, positions: list[int]) -> Iterator[list[Any]]:
        """The columns at these positions, of which the first two are the ends."""
        frame = self.frame
        kinds = list(map(frame.kind, positions))
        if self.nodes is None and set(kinds[:2]) <= {"q", "Q"}:
            self.nodes = Nodes(int)
        elif self.nodes is None:
            self.nodes = (
                Nodes(str) if kinds[:2] == ["text"] * 2 else NodeObjects(as_in_file=not frame.is_plain)
            )
        for columns in frame.slices(positions):
            ends = []
            if isinstance(self.nodes, NodeObjects):
                ends = [list(map(self.nodes.add, frame.values(column))) for column in columns[:2]]
            yield [*ends, *map(frame.cells, columns[len(ends) :], kinds[len(ends) :])]

    def declared(self) -> Iterator[list[str]]:
        nodes = self.nodes or Nodes()
        for start in range(0, len(nodes.in_order), BATCH_ROWS):
            yield list(map(nodes.label, nodes.in_order[start : start + BATCH_ROWS]))

    def notes(self) -> list[str]:
        return [INTEGER_NOTE] if self.nodes and self.nodes.are_integers() else []


def edges_of(graph: Any, keywords: dict[str, Any]) -> Edges:
    """A `weight` that names an attribute of the edges is taken out of `keywords`."""
    if is_a(graph, "networkx", "Graph"):
        refuse(keywords, ["columns", "where"], "a NetworkX graph")
        rows = _weighed(graph.edges(data=True), keywords, graph.is_multigraph())
        return Edges(RowsFrame(rows), NodeObjects(list(graph)), not graph.is_directed())
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(graph):
        refuse(keywords, ["columns", "weight", "where"], "a matrix")
        return _of_matrix(graph, keywords)
    if is_a(graph, "numpy", "ndarray"):
        return _of_array(graph)
    if frame := as_frame(graph):
        return Edges(frame)
    if isinstance(graph, Iterable) and not (isinstance(graph, dict | bytes) or is_series(graph)):
        return _of_rows(graph, keywords)
    raise TypeError(
        f"`graph` is of type {type(graph).__name__}; give a path, a Store, a data frame of edges, "
        "a NetworkX graph, a SciPy sparse matrix, or a list or array of edges"
    )


def refuse(keywords: Mapping[str, Any], names: Sequence[str], what: str) -> None:
    for name in names:
        if name in keywords and (keywords[name] is not False or name == "header"):
            raise InputError(f"`{name}` does not apply to {what}; leave it out")


def _of_rows(rows: Any, keywords: dict[str, Any]) -> Edges:
    is_undirected = is_a(rows, _VIEWS, "EdgeView", "EdgeDataView", "MultiEdgeView", "MultiEdgeDataView")
    if is_a(rows, _VIEWS, "OutMultiEdgeView") or getattr(rows, "keys", None) is True:
        # The key that tells parallel edges apart is no weight.
        rows = ((*row[:2], *row[3:]) for row in rows)
    unread = iter(rows)
    first = list(islice(unread, 1))
    rows = rows if isinstance(rows, Sequence) else chain(first, unread)
    if (
        first
        and isinstance(first[0], tuple | list)
        and len(first[0]) == 3
        and isinstance(first[0][2], Mapping)
    ):
        rows = _weighed(list(rows), keywords, adds_up=False)
    return Edges(RowsFrame(rows), is_undirected=is_undirected)


def _weighed(rows: Iterable[Any], keywords: dict[str, Any], adds_up: bool) -> Iterator[tuple[Any, ...]]:
    """Edges with attributes. As in NetworkX's own algorithms, one without a weight has 1."""
    is_required = keywords.get("weighted") or "weight" in keywords
    attribute = keywords.pop("weight", "weight")
    has_weights = any(attribute in data for *_, data in rows)
    if is_required and not (has_weights or keywords.get("unweighted")):
        raise InputError(f"no edge has the attribute {attribute!r}; name that of the weights in `weight`")
    if has_weights or adds_up:
        return ((source, target, data.get(attribute, 1)) for source, target, data in rows)
    return ((source, target) for source, target, _ in rows)


def _of_array(ends: Any) -> Edges:
    if ends.ndim != 2 or 2 not in ends.shape:
        raise TypeError(
            f"`graph` is an ndarray of the shape {ends.shape}; give pairs, a row of sources above a row of "
            "targets, or an adjacency matrix as scipy.sparse.csr_array(graph)"
        )
    ends = ends.A if is_a(ends, "numpy", "matrix") else ends
    return Edges(ArrayFrame(list(ends.T if ends.shape[1] == 2 else ends)))


def _of_matrix(matrix: Any, keywords: Mapping[str, Any]) -> Edges:
    size = matrix.shape[0]
    if matrix.shape != (size, size):
        raise InputError(f"the matrix has the shape {matrix.shape}; an adjacency matrix is square")
    if size > 1 << 31:
        raise InputError(f"the matrix has {size} rows, more than the limit of {1 << 31} nodes")
    if matrix.dtype.kind == "c" and not keywords.get("unweighted"):
        raise InputError("the matrix is complex; pass `unweighted=True` to take its pattern")
    entries = matrix.tocoo()
    if not getattr(matrix, "has_canonical_format", True):
        # Small integers would overflow. The way through rows sums faster than the coordinates do.
        floats = entries.data.astype("d") if entries.dtype.kind in "iu" else entries.data
        entries = type(entries)((floats, (entries.row, entries.col)), entries.shape).tocsr().tocoo()
    columns = [entries.row, entries.col, entries.data]
    if not entries.data.all():
        columns = [column[entries.data != 0] for column in columns]
    is_weighted = keywords.get("weighted") or not (keywords.get("unweighted") or (columns[2] == 1).all())
    return Edges(ArrayFrame(columns if is_weighted else columns[:2]), Nodes(int, range(size)))
