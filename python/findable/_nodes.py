"""Between the user's nodes and the library's labels, which are text."""

import numbers
import re
from collections.abc import Callable, Hashable, Sequence
from typing import Any

from ._errors import InputError

# The library takes 16 KiB, and a character may need four bytes.
LONGEST_LABEL = 4000
# What may differ between runs in the text of an object: its address, or the order of a set.
_UNSTABLE = re.compile(r" at 0x|frozenset\(")
_INTEGER = re.compile(r"[-+]?\d+")


def is_missing(value: object) -> bool:
    """Whether the value is None, a NaN of any type, or pandas' NA or NaT."""
    is_nan = isinstance(value, numbers.Number) and value != value  # noqa: PLR0124
    return value is None or is_nan or type(value).__name__ in ("NAType", "NaTType")


def _text_of(node: object) -> str:
    """Whole numbers are written alike whatever their type, as they are one key of a dict."""
    return str(int(node)) if isinstance(node, float) and node.is_integer() else str(node)


class Nodes:
    """Nodes that can be read back from their text, as integers and strings can."""

    def __init__(self, parse: Callable[[str], Hashable] = str, in_order: Sequence[Hashable] = ()) -> None:
        self._parse = parse
        # Every node, if the graph gives them an order that a plain list of numbers can follow.
        self.in_order = in_order

    def label(self, node: Hashable) -> str:
        return _text_of(node)

    def node(self, label: str) -> Any:
        # A table of text may add a node of another kind than the edges have.
        is_stranger = self._parse is int and not _INTEGER.fullmatch(label)
        return label if is_stranger else self._parse(label)

    def enrol(self, node: Hashable) -> str:
        """The label of a node that no edge may name."""
        return self.label(node)

    def are_integers(self) -> bool:
        return self._parse is int

    def knows(self, node: object) -> bool:
        """Whether this is known to be one node, though it may look like several, as a tuple does."""
        return False


class NodeObjects(Nodes):
    """Nodes of any type, which are remembered. A label is the node's text wherever that will do."""

    def __init__(self, in_order: Sequence[Hashable] = (), as_in_file: bool = False) -> None:
        super().__init__(in_order=in_order)
        # Whether 7 and "7" are one node, as when only one column of a file has other text too.
        self._as_in_file = as_in_file
        self._labels: dict[Hashable, str] = {}
        self._nodes: dict[str, Hashable] = {}
        for node in in_order:
            self.add(node)

    def add(self, node: Hashable) -> str | float | None:
        """The cell for a node that may be new: its label, or what the library must judge for itself."""
        try:
            label = self._labels.get(node)
        except TypeError:
            raise InputError(f"{node!r:.60} cannot be a node; give each edge a row of its own") from None
        if label is None:
            if is_missing(node) or (self._as_in_file and node == ""):
                return None
            label = self._labels[node] = self._new_label(node)
            if label not in self._nodes or not isinstance(node, str):
                self._nodes[label] = node
        is_rounded = isinstance(node, float) and abs(node) >= 1 << 53 and label == _text_of(node)
        return node if is_rounded else label  # type: ignore[return-value]

    def _new_label(self, node: Hashable) -> str:
        label = _text_of(node)
        if not isinstance(node, str) and _UNSTABLE.search(label):
            label = f"{type(node).__name__} #{len(self._nodes)}"
        label = label[:LONGEST_LABEL].encode(errors="replace").decode()
        if self._as_in_file and isinstance(node, str) != isinstance(self._nodes.get(label, node), str):
            return label
        while not label or label in self._nodes:
            label += f" #{len(self._nodes)}"
        return label

    def label(self, node: Hashable) -> str:
        return self._labels[node] if self.knows(node) else _text_of(node)

    def enrol(self, node: Hashable) -> str:
        self.add(node)
        return self.label(node)

    def node(self, label: str) -> Any:
        # The library may respell an address of a crawl.
        return self._nodes.get(label, label)

    def are_integers(self) -> bool:
        return all(type(node) is int for node in self._nodes.values())

    def knows(self, node: object) -> bool:
        label = self._labels.get(node) if isinstance(node, Hashable) else None
        # True equals 1, but a mask of booleans is no list of nodes.
        return label is not None and isinstance(node, bool) == isinstance(self._nodes[label], bool)
