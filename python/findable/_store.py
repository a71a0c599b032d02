"""Stores, and the way from any graph to one."""

import errno
import json
import os
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, fields
from typing import Any

from . import _native
from ._edges import INTEGER_NOTE, edges_of, refuse
from ._errors import InputError, translated_errors
from ._job import Job
from ._nodes import Nodes
from ._options import Path, is_path, path_of
from ._texts import text_table

FILE_KEYWORDS = ["delimiter", "encoding", "header", "sheet", "base_url"]
# The keywords behind those of the library's reading options that have other names.
_KEYWORD_OF = {
    "filters": "`where`",
    "directed": "`directed` or `undirected`",
    "weighted": "`weighted` or `unweighted`",
}


@dataclass(frozen=True, slots=True)
class StoreInfo:
    """What a store holds. `edges` are directed, and counted after mirroring and merging."""

    nodes: int
    edges: int
    weighted: bool
    mirrored: bool
    dead_ends: int
    self_loops: int
    bytes: int
    fingerprint: str
    notes: list[str]


class Store:
    """A graph that `build` has sharded on disk, which any number of calls can share.

    `Store(path)` opens one. Its nodes are integers if they were when it was built from Python, and
    otherwise text. `node_type` turns each label into a node in some other way, as `int` does. A store
    in a folder can be pickled, for another process to open.
    """

    info: StoreInfo

    def __init__(self, path: Path, node_type: Callable[[str], Hashable] | None = None) -> None:
        with translated_errors():
            self._adopt(
                _native.Store(_existing(path)), path_of(path), Nodes(node_type) if node_type else None
            )

    def _adopt(self, native: _native.Store, folder: str | None, nodes: Nodes | None) -> "Store":
        info = json.loads(native.info())
        self.info = StoreInfo(**{field.name: info[field.name] for field in fields(StoreInfo)})
        self._native = native
        self._folder = folder and os.path.abspath(folder)
        self._reading = info["reading"] | {"input_format": info["reading"]["format"]}
        self._nodes = nodes or Nodes(int if INTEGER_NOTE in self.info.notes else str)
        return self

    def __copy__(self) -> "Store":
        return self

    def __getstate__(self) -> tuple[str, str, Nodes]:
        if self._folder is None:
            raise TypeError("a temporary Store cannot be pickled; give `build` an `output` folder")
        return self._folder, self.info.fingerprint, self._nodes

    def __setstate__(self, state: tuple[str, str, Nodes]) -> None:
        folder, fingerprint, nodes = state
        with translated_errors():
            self._adopt(_native.Store(_existing(folder)), folder, nodes)
        if self.info.fingerprint != fingerprint:
            raise InputError(f"{folder} holds another graph than the Store that was pickled; open it anew")

    def __repr__(self) -> str:
        kind = "weighted" if self.info.weighted else "unweighted"
        return f"<findable.Store of {self.info.nodes:,} nodes and {self.info.edges:,} {kind} edges>"


def open_graph(graph: Any, keywords: Mapping[str, Any], job: Job) -> Store:
    """The store that the graph is, or else a temporary one."""
    if is_path(graph) and _native.Store.is_store(path_of(graph)):
        graph = Store(graph)
    if not isinstance(graph, Store):
        return shard(graph, keywords, job)
    reading = _reading(keywords)
    if "text" in keywords:
        reading["text"] = path_of(keywords["text"]) if is_path(keywords["text"]) else "a table in memory"
    for name, value in reading.items():
        if graph._reading.get(name) != value:
            keyword = _KEYWORD_OF.get(name, f"`{name}`")
            raise InputError(
                f"the store was not built with this {keyword}, and what it holds is fixed; "
                "leave it out, or give it to `findable.build`"
            )
    return graph


def shard(graph: Any, keywords: Mapping[str, Any], job: Job) -> Store:
    """Builds a store in the folder `output`, or in scratch files if there is no such keyword."""
    place = {name: keywords[name] for name in ("output", "force", "interval_nodes") if name in keywords}
    files = [graph] if is_path(graph) else graph
    if isinstance(files, list | tuple) and files and all(map(is_path, files)):
        paths = [_existing(file) for file in files]
        options = _reading(keywords) | _text(keywords, Nodes()) | place
        native = job.run(lambda: job.session.build_from_files(paths, options))
        return Store.__new__(Store)._adopt(native, place.get("output"), None)
    refuse(keywords, FILE_KEYWORDS, "a graph in memory")
    keywords = dict(keywords)
    edges = edges_of(graph, keywords)
    options = _reading(keywords, edges.frame.call) | _text(keywords, edges.nodes or Nodes()) | place
    if edges.is_undirected and options.setdefault("directed", False):
        raise InputError("`directed=True` is given, but the graph's edges have no direction; give a DiGraph")
    native = job.run(lambda: job.session.build_from_frame(edges, options))
    return Store.__new__(Store)._adopt(native, place.get("output"), edges.nodes)


def patch_of(graph: Any, keywords: Mapping[str, Any], job: Job) -> _native.Patch:
    """The patch that the keywords ask for, if the graph is a folder of pages."""
    pages = [graph] if is_path(graph) else graph
    if not (isinstance(pages, list | tuple) and pages and all(map(is_path, pages))):
        raise InputError("`patch` needs the site's own folder of HTML or Markdown; give its path as `graph`")
    paths = [_existing(page) for page in pages]
    return job.run(lambda: job.session.patch(paths, path_of(keywords["patch"]), _reading(keywords)))


def _existing(path: Path) -> str:
    text = path_of(path)
    if text != "-" and not os.path.lexists(text):
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), text)
    return text


def _text(keywords: Mapping[str, Any], nodes: Nodes) -> dict[str, Any]:
    if "text" not in keywords:
        return {}
    text = keywords["text"]
    return {"text": _existing(text) if is_path(text) else text_table(text, nodes)}


def _reading(keywords: Mapping[str, Any], call: Callable[[Hashable], str] = str) -> dict[str, Any]:
    """The library's reading options that the keywords set, in the form that a store records."""
    plain = ("input_format", "delimiter", "encoding", "header", "sheet", "base_url")
    reading = {name: keywords[name] for name in plain if name in keywords}
    reading |= {name: True for name in ("reverse", "skip_bad_rows") if keywords.get(name)}
    for name in ("directed", "weighted"):
        is_so = bool(keywords.get(name))
        is_not = bool(keywords.get(f"un{name}"))
        if is_so and is_not:
            raise InputError(f"`{name}` and `un{name}` contradict each other; give one of them")
        if is_so or is_not:
            reading[name] = is_so
    if "columns" in keywords:
        if isinstance(keywords["columns"], str) or len(keywords["columns"]) not in (2, 3):
            raise InputError("`columns` needs two or three columns; give (source, target[, weight])")
        reading["columns"] = list(map(call, keywords["columns"]))
    if "weight" in keywords:
        reading["weight"] = call(keywords["weight"])
    if "where" in keywords:
        if not isinstance(keywords["where"], Mapping):
            raise TypeError("`where` must be a dict from columns to a value or a list of values")
        reading["filters"] = [
            [call(column), str(value)]
            for column, values in keywords["where"].items()
            for value in (values if isinstance(values, list | tuple) else [values])
        ]
    return reading
