"""Makes a large graph of real structure out of a small one: lift.py GRAPH.txt.gz COPIES OUT.tsv.

The copies keep the graph's clusters and its order of ids. One edge in ten leads into another copy, and
one in ten is dropped, so that no two copies are the same. A graph whose first line says "Undirected"
gets both directions of each edge. Prints the number of ids.
"""

import gzip
import sys

import numpy as np
import pyarrow
import pyarrow.csv

CROSSING = 0.1
DROPPED = 0.1


def lift(graph: str, copies: int, out: str) -> int:
    with gzip.open(graph, "rt") as lines:
        is_undirected = "Undirected" in lines.readline()
    labels, edges = np.unique(np.loadtxt(graph, dtype=np.int64, usecols=(0, 1)), return_inverse=True)
    edges = edges.reshape(-1, 2)
    random = np.random.default_rng(1)
    copies_ahead = np.where(random.random(len(edges)) < CROSSING, random.integers(copies, size=len(edges)), 0)
    parts = []
    for copy in range(copies):
        homes = np.stack([np.full(len(edges), copy), (copy + copies_ahead) % copies], axis=1)
        is_kept = random.random(len(edges)) >= (DROPPED if copies > 1 else 0)
        parts.append((edges + len(labels) * homes)[is_kept])
    if is_undirected:
        parts += [part[:, ::-1] for part in parts]
    table = pyarrow.table(list(np.concatenate(parts).T), names=["source", "target"])
    pyarrow.csv.write_csv(table, out, pyarrow.csv.WriteOptions(include_header=False, delimiter="\t"))
    return len(labels) * copies


if __name__ == "__main__":
    print(lift(sys.argv[1], int(sys.argv[2]), sys.argv[3]))
