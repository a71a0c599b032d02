"""The in-memory tools that findable is compared with: peers.py NAME FILE.

Each runs in a process of its own, so that its peak memory is its own, and prints the seconds of
the operation named, without the time to load the graph.
"""

import statistics
import sys
import time
from collections.abc import Callable
from typing import Any

STEPS = 10


def median_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def read_table(file: str) -> Any:
    import pyarrow.csv

    with open(file) as lines:
        comments = next(row for row, line in enumerate(lines) if not line.startswith("#"))
    reading = pyarrow.csv.ReadOptions(column_names=["source", "target"], skip_rows=comments)
    return pyarrow.csv.read_csv(file, reading, pyarrow.csv.ParseOptions(delimiter="\t"))


def read_matrix(file: str) -> Any:
    import numpy as np
    import scipy.sparse

    sources, targets = (column.to_numpy().astype(np.int32) for column in read_table(file).columns)
    nodes = int(max(sources.max(), targets.max())) + 1
    return scipy.sparse.csr_matrix((np.ones(len(sources)), (sources, targets)), shape=(nodes, nodes))


def pyarrow_read(file: str) -> float:
    return median_seconds(lambda: read_table(file))


def scipy_sweep(file: str) -> float:
    import numpy as np

    matrix = read_matrix(file)
    vector = np.ones(matrix.shape[0])
    return median_seconds(lambda: matrix @ vector)


def graphblas_sweep(file: str) -> float:
    import graphblas
    import numpy as np

    matrix = graphblas.io.from_scipy_sparse(read_matrix(file))
    # A constant vector would be stored as one value, and never gathered from.
    vector = graphblas.Vector.from_dense(np.linspace(1, 2, matrix.ncols))
    return median_seconds(lambda: matrix.mxv(vector).new().wait())


def plain_walks(file: str) -> float:
    """One walk from every node, one at a time, compiled."""
    import numba
    import numpy as np

    def walk(offsets: Any, targets: Any) -> int:
        state, checksum = np.uint64(88172645463325252), 0
        for node in range(len(offsets) - 1):
            at = node
            for _ in range(STEPS):
                state ^= state << np.uint64(13)
                state ^= state >> np.uint64(7)
                state ^= state << np.uint64(17)
                degree = np.uint64(offsets[at + 1] - offsets[at])
                if degree == 0:
                    break
                at = targets[offsets[at] + np.int64((state >> np.uint64(32)) * degree >> np.uint64(32))]
            checksum += at
        return checksum

    matrix, compiled = read_matrix(file), numba.njit(walk)
    return median_seconds(lambda: compiled(matrix.indptr, matrix.indices))


def networkit_gedwalk(file: str) -> float:
    """A greedy group centrality that also counts walks: related, not the same objective."""
    import networkit

    graph = networkit.graphio.EdgeListReader("\t", 0, directed=True).read(file)
    began = time.perf_counter()
    networkit.centrality.GedWalk(graph, 200).run()
    return time.perf_counter() - began


PEERS = {
    peer.__name__: peer
    for peer in (pyarrow_read, scipy_sweep, graphblas_sweep, plain_walks, networkit_gedwalk)
}

if __name__ == "__main__":
    print(PEERS[sys.argv[1]](sys.argv[2]))
