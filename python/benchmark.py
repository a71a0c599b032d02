"""Times `build` from data frames of integer edges, as a ratio to the same rows in a file.

It needs pandas, Polars and PyArrow, and an installed findable: python -P python/benchmark.py
"""

import subprocess
import tempfile
import time
from pathlib import Path

import polars

import findable

RUNS = 3


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path, store = Path(folder, "edges.tsv"), Path(folder, "store")
        subprocess.run(
            ["findable", "generate", "-q", "--nodes", "4M", "--edges", "20M", "-o", path], check=True
        )
        frame = polars.read_csv(path, separator="\t", has_header=False, comment_prefix="#")
        graphs = {"file": path, "pandas": frame.to_pandas(), "Polars": frame, "Arrow": frame.to_arrow()}
        seconds: dict[str, list[float]] = {name: [] for name in graphs}
        fingerprints = set()
        for _ in range(RUNS):
            for name, graph in graphs.items():
                began = time.perf_counter()
                fingerprints.add(findable.build(graph, store, force=True, quiet=True).info.fingerprint)
                seconds[name].append(time.perf_counter() - began)
    assert len(fingerprints) == 1, "the stores differ"
    for name, times in seconds.items():
        print(f"{name:8}{min(times):.2f} s  {min(times) / min(seconds['file']):.2f} of the file's time")


if __name__ == "__main__":
    main()
