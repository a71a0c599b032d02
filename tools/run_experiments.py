#!/usr/bin/env python3
"""Reruns the paper's experiments on a folder of graphs, and writes a CSV table and an SVG plot of each."""

import argparse
import dataclasses
import os
import sys
import tempfile
import time
from pathlib import Path

from experiments import EXPERIMENTS
from experiments.graphs import Graph, find_graphs
from experiments.lab import Failure, Lab, Programs, Settings
from experiments.results import write_plot, write_table

TOOLS = Path(__file__).resolve().parent


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    target = Path(os.environ.get("CARGO_TARGET_DIR", TOOLS.parent / "target"))
    add = parser.add_argument
    add("folder", type=Path, help="edge files or stores, one a graph")
    add("-o", "--output", type=Path, required=True, help="gets GRAPH/EXPERIMENT.csv and .svg")
    add("--manifest", type=Path, default=TOOLS / "paper.toml", help="each graph's flags and experiments")
    add("--graphs", nargs="+", default=["*"], metavar="PATTERN", help="only the files that match")
    add("--experiments", nargs="+", choices=EXPERIMENTS, help="these, whatever the manifest says")
    add("--programs", type=Path, default=target / "release", help="the folder that cargo built into")
    add("--memory", help="a cap for each run of findable, such as 1GiB")
    for field in dataclasses.fields(Settings):
        is_list = isinstance(field.default, tuple)
        usual = field.default if isinstance(field.default, tuple) else (field.default,)
        add(
            f"--{field.name.replace('_', '-')}",
            type=type(usual[0]),
            nargs="+" if is_list else None,
            default=field.default,
            metavar="N",
            help=f"{field.metadata['help']} ({' '.join(map(str, usual))})",
        )
    return parser.parse_args()


def study(graph: Graph, programs: Programs, settings: Settings, arguments: argparse.Namespace) -> None:
    folder = arguments.output / graph.name
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".scratch-", dir=folder) as scratch:
        lab = Lab(graph.path, graph.flags, programs, settings, Path(scratch))
        for name in arguments.experiments or graph.experiments:
            began, experiment = time.monotonic(), EXPERIMENTS[name]
            rows = list(experiment.measure(lab))
            write_table(rows, folder / f"{name}.csv")
            write_plot(rows, experiment, graph.name, folder / f"{name}.svg")
            print(f"{folder / name}.csv and .svg: {time.monotonic() - began:.0f} s", file=sys.stderr)


def main() -> int:
    arguments = parse_arguments()
    try:
        settings = Settings(**{f.name: getattr(arguments, f.name) for f in dataclasses.fields(Settings)})
        programs = Programs.find(arguments.programs, arguments.memory)
        graphs = find_graphs(arguments.folder, arguments.graphs, arguments.manifest, list(EXPERIMENTS))
    except (Failure, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    status = 0
    for graph in graphs:
        try:
            study(graph, programs, settings, arguments)
        except (Failure, OSError) as error:
            print(f"error: {graph.path}: {error}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
