"""Greedy's picks as k grows: against the baselines, and D-AP's against D-HT's."""

from collections.abc import Iterator
from statistics import fmean

from .lab import Lab
from .results import Experiment, Panel, Row

GREEDY = ("refine", "dp")
METHODS = (*GREEDY, "degree", "pagerank", "random")
SIZE = ("k", "links, k")


def sizes(lab: Lab) -> list[int]:
    return sorted({min(k, lab.nodes) for k in lab.settings.sizes})


def exact_score(lab: Lab, nodes: list[str]) -> Row:
    score: Row = lab.run("evaluate", sources=lab.node_list("sources", nodes), **lab.problem())["after"]
    return score


def measure_baselines(lab: Lab) -> Iterator[Row]:
    most = max(sizes(lab))
    for method in METHODS:
        seeds = range(1, 1 + (lab.settings.repeats if method == "random" else 1))
        for k in sizes(lab):
            ap = ht = [exact_score(lab, lab.picks(method, most, "ap", seed)[:k]) for seed in seeds]
            if method in GREEDY:
                ht = [exact_score(lab, lab.picks(method, most, "ht")[:k])]
            yield {
                "method": method,
                "k": k,
                "ap": fmean(score["ap"] for score in ap),
                "ht": fmean(score["ht"] for score in ht),
            }


def measure_overlap(lab: Lab) -> Iterator[Row]:
    most = max(sizes(lab))
    pairs = {method: (lab.picks(method, most, "ap"), lab.picks(method, most, "ht")) for method in GREEDY}
    # One objective under two seeds shows how much of the difference is only noise.
    pairs["refine, D-AP twice"] = (lab.picks("refine", most), lab.picks("refine", most, seed=2))
    for method, (one, other) in pairs.items():
        for k in sizes(lab):
            yield {"method": method, "k": k, "overlap": len(set(one[:k]) & set(other[:k])) / k}


BASELINES = Experiment(
    "greedy against the baselines",
    measure_baselines,
    [
        [
            Panel("D-AP (higher is better)", SIZE, ("ap", "share of walks that arrive")),
            Panel("D-HT (lower is better)", SIZE, ("ht", "mean steps")),
        ]
    ],
)

OVERLAP = Experiment(
    "overlap of the picks",
    measure_overlap,
    [[Panel("D-AP's picks against D-HT's", SIZE, ("overlap", "share in common"), y_range=(0, 1.05))]],
)
