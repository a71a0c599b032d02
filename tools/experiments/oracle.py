"""The oracle call, on sampled nodes and over the empty set: its error, and its speed beside `dp`."""

import itertools
from collections.abc import Iterator

import numpy as np

from .lab import Lab, estimator_name
from .nrmse import nrmse
from .results import Experiment, Panel, Row

TIMINGS = 3
# The cost of a further node is the slope from the sample to a sample this many times as large.
LARGER = 11
WALKS = ("walks", "walks from each node, R")


def sampled_nodes(lab: Lab) -> tuple[list[str], list[str]]:
    larger = lab.picks("random", min(LARGER * lab.settings.sample, lab.nodes))
    return larger[: lab.settings.sample], larger


def measure_accuracy(lab: Lab) -> Iterator[Row]:
    settings, (nodes, _) = lab.settings, sampled_nodes(lab)
    for objective in ("ap", "ht"):
        question: Row = {"nodes": nodes, "objective": objective}
        exact = np.array(lab.ask_oracle([question | {"method": "dp"}])[0]["gains"])
        for depth, walks in itertools.product(settings.depths, settings.walks):
            point = {"walks": walks, "depth": depth}
            seeds = range(1, settings.repeats + 1)
            answers = lab.ask_oracle(
                [question | point | {"method": "refine", "seed": seed} for seed in seeds]
            )
            errors = nrmse((np.array(answer["gains"]) for answer in answers), exact)
            yield {
                "objective": objective,
                "method": estimator_name(depth),
                **point,
                "nrmse": float(errors.mean()),
            }


def best_seconds(lab: Lab, question: Row, *node_lists: list[str]) -> list[float]:
    """The best time of the question on each list. They take turns, so that any drift falls on all."""
    answers = lab.ask_oracle([question | {"nodes": nodes} for nodes in node_lists] * TIMINGS)
    return [
        min(answer["seconds"] for answer in answers[at :: len(node_lists)]) for at in range(len(node_lists))
    ]


def measure_speedup(lab: Lab) -> Iterator[Row]:
    nodes, larger = sampled_nodes(lab)
    dp_alone, dp_together = best_seconds(lab, {"method": "dp"}, nodes[:1], nodes)
    dp_each = dp_together / len(nodes)
    for depth, walks in itertools.product(lab.settings.depths, lab.settings.walks):
        point = {"walks": walks, "depth": depth}
        few, many = best_seconds(lab, {"method": "refine", **point}, nodes, larger)
        # A slope that is lost in the noise is left blank.
        further = (many - few) / (len(larger) - len(nodes)) if many > few and larger != nodes else None
        yield {
            "method": estimator_name(depth),
            **point,
            "dp_seconds_alone": dp_alone,
            "dp_seconds_each": dp_each,
            "seconds_each": few / len(nodes),
            "seconds_further": further,
            "speedup_with_walks": dp_together / few,
            "speedup_without_walks": dp_each / further if further else None,
        }


ACCURACY = Experiment(
    "error of the oracle call",
    measure_accuracy,
    [
        [
            Panel(title, WALKS, ("nrmse", "mean NRMSE"), {"objective": objective}, is_logarithmic=True)
            for title, objective in [("gain in D-AP", "ap"), ("gain in D-HT", "ht")]
        ]
    ],
)

SPEEDUP = Experiment(
    "speed of the oracle call",
    measure_speedup,
    [
        [
            Panel(title, WALKS, (column, "times as fast as dp"), is_logarithmic=True)
            for title, column in [
                ("the whole sample, shared walks included", "speedup_with_walks"),
                ("each further node", "speedup_without_walks"),
            ]
        ]
    ],
)
