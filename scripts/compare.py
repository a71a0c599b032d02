"""Time findable beside in-memory peers on generated or given graphs, and print Markdown tables.

Run it through scripts/compare. It needs a Unix system, and for `billion` about 20 GB of disk.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

ROOT = Path(__file__).resolve().parent.parent
FINDABLE = os.environ.get("FINDABLE", str(ROOT / "target/release/findable"))
WEBGRAPH = Path(os.environ.get("WEBGRAPH_BIN", ROOT / "target/peers/bin"))
PEER_SECONDS = 90
# A pass over walks of ten steps.
SWEEPS = 9
# The model, nodes and edges of graphs the size of the paper's two largest.
PATENTS = ("citation", 3_774_768, 18_204_370)
DOUBAN = ("power-law", 1_760_297, 23_379_254)
HEADER = (
    "| Job | `--memory` | Peak MiB | Seconds | Ratio | Cold | Read GB | Written GB | Scans | Walk steps |"
)
PEER_HEADER = "| Operation | Seconds | Peak MiB |\n|---|---:|---:|"

Shape = tuple[str, int, int]


@dataclass
class Run:
    """A whole process."""

    seconds: float
    peak_mib: float
    output: str
    notes: str
    finished: bool


def tail(file: IO[bytes]) -> str:
    """The end, where the statistics are. Reading more would raise the peak that children inherit."""
    file.seek(max(0, file.seek(0, os.SEEK_END) - 2000))
    return file.read().decode(errors="replace")


def run(command: Iterable[object], stdin: IO[bytes] | None = None, limit: float | None = None) -> Run:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as notes:
        began = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], stdin=stdin, stdout=output, stderr=notes)
        timer = threading.Timer(limit or threading.TIMEOUT_MAX, process.kill)
        timer.daemon = True
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        timer.cancel()
        if status != 0 and (limit is None or seconds < limit):
            sys.exit(f"{process.args!r} failed: {tail(notes)}")
        peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Run(seconds, peak, tail(output), tail(notes), status == 0)


def generate(shape: Shape) -> list[str]:
    model, nodes, edges = shape
    return [FINDABLE, "generate", "--quiet", f"--model={model}", f"--nodes={nodes}", f"--edges={edges}"]


def peer(name: str, file: Path) -> Run:
    return run([sys.executable, ROOT / "scripts/peers.py", name, file], limit=PEER_SECONDS)


def statistic(done: Run, name: str) -> int:
    return int(re.findall(rf'"{name}": *(\d+)', done.output)[-1])


class Table:
    """Runs jobs on one store, and prints a row for each."""

    def __init__(self, title: str, folder: Path, drop_cache: bool) -> None:
        self.folder, self.store, self.drop_cache = folder, folder / "store", drop_cache
        print(f"\n### {title}\n\n{HEADER}\n|---|" + "---:|" * 9, flush=True)

    def job(
        self,
        name: str,
        mib: int,
        words: list[object],
        ratio: Callable[[float], str] = lambda _: "",
        feed: list[str] | None = None,
    ) -> float:
        def once(*more: str) -> Run:
            command = [FINDABLE, *words, f"--memory={mib}MiB", f"--temp-dir={self.folder}", "--format=json"]
            if feed is None:
                return run([*command, *more])
            with subprocess.Popen(feed, stdout=subprocess.PIPE) as feeder:
                return run([*command, *more], feeder.stdout)

        self.warm()
        done, cold = once(), None
        if self.drop_cache:
            self.evict()
            cold = once("--drop-cache")
        peak = max(done.peak_mib, cold.peak_mib if cold else 0)
        cells = [name, f"{mib} MiB", f"{peak:.0f}", f"{done.seconds:.1f}", ratio(done.seconds)]
        cells.append(f"{cold.seconds:.1f} s" if cold else "")
        cells += [f"{statistic(done, name) / 1e9:.2f}" for name in ("bytes_read", "bytes_written")]
        cells += [f"{statistic(done, name):,}" for name in ("sweeps", "walk_steps")]
        print("|", " | ".join(cells), "|", flush=True)
        return done.seconds

    def build(
        self, mib: int, source: Path | list[str], ratio: Callable[[float], str] = lambda _: ""
    ) -> float:
        file, feed = (source, None) if isinstance(source, Path) else ("-", source)
        return self.job("build", mib, ["build", file, "-o", self.store, "--force"], ratio, feed)

    def optimize(self, mib: int, k: int, ratio: Callable[[float], str] = lambda _: "") -> float:
        return self.job(
            f"optimize, k = {k:,}", mib, ["optimize", self.store, "-k", k, "--link-weight=10"], ratio
        )

    def plan(self, mib: int, count: int, nodes: int, ratio: Callable[[float], str] = lambda _: "") -> float:
        targets = self.folder / "targets.txt"
        targets.write_text("".join(f"{nodes * at // count}\n" for at in range(count)))
        return self.job(f"plan, {count:,} targets", mib, ["plan", self.store, "--targets", targets], ratio)

    def warm(self) -> None:
        if self.store.exists():
            run([FINDABLE, "verify", self.store])

    def evict(self) -> None:
        if self.store.exists():
            run([FINDABLE, "verify", self.store, "--drop-cache"])


def beside_peers(title: str, shape: Shape, folder: Path, drop_cache: bool) -> None:
    file, sources = folder / "edges.tsv", folder / "sources.txt"
    run([*generate(shape), "-o", file])
    sources.write_text("0\n")
    print(f"\n### Peers, {title}\n\n{PEER_HEADER}")
    unit: dict[str, float] = {}
    for name in ("pyarrow_read", "scipy_sweep", "graphblas_sweep", "plain_walks", "networkit_gedwalk"):
        done = peer(name, file)
        unit[name] = json.loads(done.output) if done.finished else float("nan")
        seconds = f"{unit[name]:.3f}" if done.finished else f"stopped at {PEER_SECONDS}"
        print(f"| {name} | {seconds} | {done.peak_mib:.0f} |", flush=True)

    def in_sweeps(seconds: float) -> str:
        return f"{seconds / unit['scipy_sweep']:.1f} SciPy sweeps"

    table = Table(title, folder, drop_cache)
    table.build(128, file, lambda seconds: f"{seconds / unit['pyarrow_read']:.1f} PyArrow reads")
    for mib, k in ((256, 200), (48, 200), (256, shape[1] * 3 // 1000)):
        table.optimize(mib, k, in_sweeps)
    table.job("audit", 48, ["audit", table.store], in_sweeps)
    table.plan(256, 1000, shape[1], in_sweeps)
    words = ["evaluate", table.store, "--sources", sources, "--method=walk", "--walks=10"]
    for mib in (48, 512):
        table.job(
            "10 walks a node", mib, words, lambda s: f"{10 * unit['plain_walks'] / s:.1f} × the plain loop"
        )


def patents(folder: Path, drop_cache: bool) -> None:
    beside_peers("Patents size", PATENTS, folder, drop_cache)


def douban(folder: Path, drop_cache: bool) -> None:
    beside_peers("Douban size", DOUBAN, folder, drop_cache)


def tenfold(folder: Path, drop_cache: bool) -> None:
    file, (model, nodes, edges) = folder / "edges.tsv", PATENTS
    run([*generate(PATENTS), "-o", file])
    table = Table("Patents size, then ten times that", folder, drop_cache)
    built, optimized = table.build(256, file), table.optimize(256, 200)
    planned = table.plan(256, 10_000, nodes)
    table.plan(256, 100_000, nodes, lambda seconds: f"{seconds / planned:.1f} × the last")
    run([*generate((model, 10 * nodes, 10 * edges)), "-o", file])
    table.build(256, file, lambda seconds: f"{seconds / built:.1f} × the first")
    table.optimize(256, 200, lambda seconds: f"{seconds / optimized:.1f} × the first")


def billion(folder: Path, drop_cache: bool) -> None:
    table = Table("A billion edges on 50 M nodes, piped from `generate`", folder, drop_cache)
    table.build(256, generate(("power-law", 50_000_000, 1_000_000_000)))
    table.optimize(256, 200)


def urls(folder: Path, drop_cache: bool) -> None:
    file, count = folder / "edges.tsv", 20_000_000
    with file.open("w") as rows:
        page = "https://shop.example/products/{:x}/details".format
        rows.writelines(f"{page(at * 7919 % count)}\t{page(at * at % count)}\n" for at in range(count))
    Table("20 M distinct URLs", folder, drop_cache).build(128, file)


def star(folder: Path, drop_cache: bool) -> None:
    file = folder / "edges.tsv"
    with file.open("w") as rows:
        rows.writelines(f"0\t{leaf}\n{leaf}\t0\n" for leaf in range(1, 20_000_001))
    table = Table("A star whose hub has 20 M edges each way", folder, drop_cache)
    table.build(48, file)
    table.optimize(48, 200)


def webgraph(file: Path, ids: int, folder: Path) -> None:
    """Its PageRank wants the transposed graph, which is also what findable sweeps."""
    graph = folder / "transposed"
    columns = ["--source-column=1", "--target-column=0"]
    with file.open("rb") as rows:
        built = run([WEBGRAPH / "webgraph", "from", "arcs", f"--num-nodes={ids}", *columns, graph], rows)
    indexes = [run([WEBGRAPH / "webgraph", "build", index, graph]) for index in ("ef", "dcf")]
    seconds = built.seconds + sum(index.seconds for index in indexes)
    print(f"| WebGraph, build | {seconds:.1f} | {built.peak_mib:.0f} |")

    rank = [WEBGRAPH / "webgraph-rank", "pagerank", graph, "--fmt=epserde", "-o", folder / "ranks"]
    short, long = (run([*rank, "--threshold=1e-300", f"--max-iter={count}"]) for count in (1, 1 + SWEEPS))
    seconds = (long.seconds - short.seconds) / SWEEPS
    print(f"| WebGraph, an iteration of PageRank | {seconds:.3f} | {long.peak_mib:.0f} |")
    edges = int(re.findall(r"^arcs=(\d+)", graph.with_suffix(".properties").read_text(), re.MULTILINE)[0])
    print(f"| WebGraph, bits an edge: {8 * graph.with_suffix('.graph').stat().st_size / edges:.1f} | | |")


def own_sweep(store: Path, folder: Path) -> None:
    """The difference between two scores, one a pass longer than the other."""
    sources = folder / "sources.txt"
    sources.write_text("".join(f"{node}\n" for node in range(10)))
    score = [FINDABLE, "evaluate", store, "--sources", sources, "--memory=256MiB"]
    short, long = (run([*score, f"--steps={steps}"]) for steps in (2, 2 + SWEEPS))
    print(f"| findable, a sweep | {(long.seconds - short.seconds) / SWEEPS:.3f} | {long.peak_mib:.0f} |")
    manifest = json.loads((store / "manifest.json").read_text())
    bits = 8 * manifest["sections"]["in-packed"]["bytes"] / manifest["edges"]
    print(
        f"| findable, bits an edge: {bits:.1f}, of {manifest['edges']:,} on {manifest['nodes']:,} nodes | | |"
    )


def real(graph: str, folder: Path, drop_cache: bool) -> None:
    """A gzipped edge list of SNAP's kind, and after a colon the number of its copies."""
    path, _, copies = graph.partition(":")
    file = folder / "edges.tsv"
    ids = int(run([sys.executable, ROOT / "scripts/lift.py", path, copies or 1, file]).output)
    read, sweep = (peer(name, file) for name in ("pyarrow_read", "scipy_sweep"))
    table = Table(Path(graph).name, folder, drop_cache)
    table.build(128, file, lambda seconds: f"{seconds / float(read.output):.1f} PyArrow reads")
    for mib in (256, 48) if copies else (256,):
        table.optimize(mib, 200, lambda seconds: f"{seconds / float(sweep.output):.0f} SciPy sweeps")
    print(f"\n{PEER_HEADER}")
    print(f"| PyArrow, reading | {float(read.output):.3f} | {read.peak_mib:.0f} |")
    print(f"| SciPy, a sweep | {float(sweep.output):.4f} | {sweep.peak_mib:.0f} |")
    if copies:
        table.warm()
        own_sweep(table.store, folder)
        webgraph(file, ids, folder)


SUITES = {suite.__name__: suite for suite in (patents, douban, tenfold, urls, star, billion)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(SUITES)} (default: all)")
    parser.add_argument("--graphs", nargs="+", default=[], help="SNAP files to time, as FILE.txt.gz[:COPIES]")
    parser.add_argument("--folder", type=Path, default=ROOT / "target", help="where graphs are written")
    parser.add_argument("--cached-only", action="store_true", help="skip the runs with --drop-cache")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"no such suite: {', '.join(sorted(unknown))}")
    chosen: list[Callable[[Path, bool], None]] = [SUITES[name] for name in arguments.suites]
    chosen += [partial(real, graph) for graph in arguments.graphs]
    for suite in chosen or SUITES.values():
        with tempfile.TemporaryDirectory(dir=arguments.folder) as scratch:
            suite(Path(scratch), not arguments.cached_only)
