"""Which columns of a data frame hold the sources, the targets and the weights."""

from collections.abc import Callable, Mapping
from typing import Any

from ._errors import InputError
from ._frames import Frame

_ENDINGS = ["", "id", "node", "nodeid", "url", "page"]
# In order of preference.
_SOURCES = ["source", "src", "from", "origin", "sender", "citing", "follower", "referrer", "parent"]
_TARGETS = ["destination", "dest", "dst", "target", "to", "receiver", "cited", "followee", "child"]
SOURCES = [name + ending for name in _SOURCES for ending in _ENDINGS]
TARGETS = [name + ending for name in _TARGETS for ending in _ENDINGS]
WEIGHTS = ["weight", "weights", "w", "strength", "count", "frequency", "clicks", "value", "score", "amount"]
NAME_THEM = "name them with `columns=(source, target)` or `columns=(source, target, weight)`"


def is_numeric(frame: Frame, position: int) -> bool:
    return frame.kind(position) in ("integer", "unsigned", "number")


def _is_unnamed(frame: Frame) -> bool:
    return frame.names == list(range(len(frame.names)))


def find_ends(frame: Frame) -> list[int] | None:
    """The columns that are named for the ends, or else the first two if nothing speaks against them."""
    source, target = frame.find(*SOURCES), frame.find(*TARGETS)
    if source is not None and target is not None:
        return [source, target]
    is_in_order = source in (None, 0) and target in (None, 1) and frame.find(*WEIGHTS) not in (0, 1)
    has_third = len(frame.names) == 3 and (is_numeric(frame, 2) or _is_unnamed(frame))
    return [0, 1] if is_in_order and (len(frame.names) == 2 or has_third) else None


def edge_columns(frame: Frame, keywords: Mapping[str, Any], note: Callable[[str], None]) -> list[int]:
    """The positions of the sources, the targets and, if they are to be used, the weights."""
    named = [frame.position(column, "columns") for column in keywords.get("columns", ())]
    ends = named[:2] or find_ends(frame)
    if ends is None:
        raise InputError(f"no source and target are found among {frame.names[:30]}; {NAME_THEM}")
    if keywords.get("unweighted"):
        weight = []
    elif "weight" in keywords:
        weight = [frame.position(keywords["weight"], "weight")]
    elif len(named) == 3 or (named and not keywords.get("weighted")):
        weight = named[2:]
    else:
        weight = _find_weight(frame, ends, bool(keywords.get("weighted")), note)
    if len({*ends, *weight}) < len(ends + weight):
        raise InputError("one column is given two roles; name different ones in `columns`")
    if weight and not is_numeric(frame, weight[0]):
        raise InputError(
            f"the weights in column {frame.names[weight[0]]!r} are not all numbers; "
            "convert them, or pass `unweighted=True`"
        )
    return ends + weight


def _find_weight(frame: Frame, ends: list[int], is_required: bool, note: Callable[[str], None]) -> list[int]:
    if _is_unnamed(frame) and len(frame.names) == 3 and 2 not in ends:
        return [2]
    numeric = [at for at in range(len(frame.names)) if at not in ends and is_numeric(frame, at)]
    for name in WEIGHTS:
        position = frame.find(name)
        if position is not None and position not in ends and (position in numeric or "weight" in name):
            return [position]
    if is_required and len(numeric) == 1:
        return numeric
    if is_required:
        raise InputError("`weighted=True` is given, but no weights were found; name their column in `weight`")
    if numeric:
        names = ", ".join(repr(frame.names[position]) for position in numeric[:5])
        note(f"the edges are unweighted; to weigh them by a column such as {names}, name it in `weight`")
    return []
