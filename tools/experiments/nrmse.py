"""The error of each node's estimated p and h, with every node linked to the target by weight 1."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from .lab import Lab, estimator_name
from .results import Experiment, Panel, Row

Values = NDArray[np.float64]


def nrmse(estimates: Iterable[Values], exact: Values) -> Values:
    """The root mean squared error of each value over repeated estimates, as a share of the value."""
    squares, repeats = np.zeros_like(exact), 0
    for estimate in estimates:
        squares += (estimate - exact) ** 2
        repeats += 1
    return np.sqrt(squares / repeats) / exact


def per_node(lab: Lab, **options: object) -> Values:
    """A row a node: p, h."""
    path = lab.scratch / "per-node.csv"
    lab.output("evaluate", "--all", link_weight=1, per_node=path, **options)
    return np.loadtxt(
        path,
        delimiter=",",
        quotechar='"',
        comments=None,
        skiprows=1,
        usecols=(1, 2),
        ndmin=2,
        encoding="utf-8",
    )


def measure(lab: Lab) -> Iterator[Row]:
    settings = lab.settings
    # In one step, p = 1 / (1 + out-weight).
    degrees = 1 / per_node(lab, steps=1)[:, 0] - 1
    is_high = degrees > degrees.mean() * (1 + 1e-9)
    groups = {"all": np.ones_like(is_high), "low degree": ~is_high, "high degree": is_high}
    series = {
        "walks": [(settings.steps, walks) for walks in settings.walks],
        "steps": [(steps, min(settings.walks)) for steps in settings.lengths],
    }
    for steps, walks in sorted({point for points in series.values() for point in points}):
        exact = per_node(lab, steps=steps)
        for depth in settings.depths:
            point = {"steps": steps, "walks": walks, "depth": depth}
            seeds = range(1, settings.repeats + 1)
            errors = nrmse((per_node(lab, method="refine", seed=seed, **point) for seed in seeds), exact)
            for varied in (name for name, points in series.items() if (steps, walks) in points):
                for nodes, members in groups.items():
                    if members.any():
                        p, h = errors[members].mean(axis=0)
                        labels = {"varied": varied, "nodes": nodes, "method": estimator_name(depth)}
                        yield labels | point | {"nrmse_p": float(p), "nrmse_h": float(h)}


NRMSE = Experiment(
    "error of the estimates, with every node linked",
    measure,
    [
        [
            Panel(title, (x, label), (y, "mean NRMSE"), {"varied": x, "nodes": "all"}, is_logarithmic=True)
            for x, label in [("walks", "walks from each node, R"), ("steps", "steps, T (at the smallest R)")]
        ]
        for title, y in [("absorbing probability, p", "nrmse_p"), ("hitting time, h", "nrmse_h")]
    ],
)
