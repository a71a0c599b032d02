"""The graphs in a folder, and what the manifest says of each."""

import tomllib
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

from .lab import Failure

Manifest = dict[str, dict[str, list[str]]]
NOT_GRAPHS = ("*.toml", "*.md", "README*", "LICENSE*", ".*")


@dataclass(frozen=True)
class Graph:
    path: Path
    name: str
    flags: list[str]
    experiments: list[str]


def find_graphs(
    folder: Path, patterns: list[str], manifest_file: Path, experiments: list[str]
) -> list[Graph]:
    manifest = read_manifest(manifest_file, experiments)
    paths = [path for path in sorted(folder.iterdir()) if not matches(path, *NOT_GRAPHS)]
    short_names = [short_name(path) for path in paths]
    graphs = []
    for path, name in zip(paths, short_names, strict=True):
        if matches(path, *patterns):
            entry = next((entry for pattern, entry in manifest.items() if matches(path, pattern)), {})
            unique = name if short_names.count(name) == 1 else path.name
            graphs.append(Graph(path, unique, entry.get("flags", []), entry.get("experiments", experiments)))
    if not graphs:
        raise Failure(f"{folder} holds no graph that matches {' or '.join(patterns)}")
    return graphs


def read_manifest(path: Path, experiments: list[str]) -> Manifest:
    try:
        manifest = tomllib.loads(path.read_text(encoding="utf-8"))
    except ValueError as error:
        raise Failure(f"{path}: {error}") from error
    for pattern, entry in manifest.items():
        is_table = isinstance(entry, dict) and set(entry) <= {"flags", "experiments"}
        if not (is_table and all(map(is_list_of_text, entry.values()))):
            raise Failure(
                f'{path}: ["{pattern}"] may hold only flags and experiments, each a list of strings'
            )
        if unknown := set(entry.get("experiments", [])) - set(experiments):
            raise Failure(f"{path}: no experiment is named {min(unknown)}; use {', '.join(experiments)}")
    return manifest


def is_list_of_text(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def matches(path: Path, *patterns: str) -> bool:
    return any(fnmatch(path.name, pattern) for pattern in patterns)


def short_name(path: Path) -> str:
    while path.suffix in {".gz", ".bz2", ".xz", ".zst", ".txt", ".tsv", ".csv", ".edgelist"}:
        path = path.with_suffix("")
    return path.name
