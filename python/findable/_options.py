"""The groups of keywords that the calls share. `None` stands for the default, except in `weight`."""

import difflib
import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

Path: TypeAlias = str | os.PathLike[str]
# These cover the types of packages that need not be installed, so they cannot be narrower.
Graph: TypeAlias = Any
NodeList: TypeAlias = Any
NodeTable: TypeAlias = Any


class ResourceOptions(TypedDict, total=False):
    """What a call may use, and whether it prints progress and notes."""

    memory: float | str | None
    threads: int | None
    temp_dir: Path | None
    drop_cache: bool
    quiet: bool


class GraphOptions(ResourceOptions, total=False):
    """How a graph is read. `delimiter`, `encoding`, `header`, `sheet` and `base_url` are for files alone."""

    undirected: bool
    directed: bool
    reverse: bool
    weighted: bool
    unweighted: bool
    columns: Sequence[Hashable] | None
    weight: Hashable | None
    input_format: str | None
    delimiter: str | None
    encoding: str | None
    header: bool | None
    where: Mapping[str, str | Sequence[str]] | None
    sheet: str | None
    skip_bad_rows: bool
    base_url: str | None
    text: NodeTable | None


class WalkOptions(GraphOptions, total=False):
    """How walks go."""

    steps: int | None
    leave: float | None
    start_weights: NodeTable | None
    start_column: str | int | None


class LinkOptions(WalkOptions, total=False):
    """Which nodes may link, and how strongly."""

    link_share: float | None
    related_by: Literal["words", "links"] | None
    candidates: NodeList | None
    exclude: NodeList | None
    exclude_matching: str | Iterable[str] | None
    only_matching: str | Iterable[str] | None


class ProblemOptions(LinkOptions, total=False):
    """The rest of a problem with one target, and the settings of the methods."""

    objective: Literal["ap", "ht", "mix"] | None
    alpha: float | None
    beta: float | None
    link_weight: float | None
    related: bool
    about: Path | None
    like: Hashable | Iterable[Hashable] | None
    relevance: NodeTable | None
    relevance_column: str | int | None
    keep: NodeList | None
    costs: NodeTable | None
    cost_column: str | int | None
    walks: int | None
    depth: int | None
    error: float | None
    failure_probability: float | None
    seed: int | None


def given(group: Any, options: Mapping[str, Any], **own: Any) -> dict[str, Any]:
    """The keywords that are set, of a call that takes a group's `options` and its `own`."""
    known = [*group.__optional_keys__, *own]
    for name in options:
        if name not in known:
            hints = [f"; did you mean {near!r}?" for near in difflib.get_close_matches(name, known, n=1)]
            raise TypeError(f"unexpected keyword argument {name!r}{''.join(hints)}")
    if "weight" in options and options["weight"] is None:
        # As in NetworkX.
        own["unweighted"] = True
    return {name: value for name, value in {**options, **own}.items() if value is not None}


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def path_of(value: Path) -> str:
    return os.path.expanduser(os.fsdecode(value))
