"""Coverage against delay, for sensors picked in four ways and under both models of diffusion."""

from collections.abc import Iterator

from .lab import Lab
from .results import Experiment, Panel, Row

PICKERS = {
    "D-AP": ("refine", "ap"),
    "D-HT": ("refine", "ht"),
    "degree": ("degree", "ap"),
    "random": ("random", "ap"),
}
MODELS = {"walk": "random walk", "independent": "independent cascade"}
FIGURES = ("sensors", "coverage", "coverage_error", "delay", "delay_error")


def measure(lab: Lab) -> Iterator[Row]:
    settings = lab.settings
    sizes = {
        percent: min(max(round(lab.nodes * percent / 100), 1), lab.nodes) for percent in settings.percents
    }
    sets = {
        (name, percent): lab.node_list(f"{name}-{k}", lab.picks(method, max(sizes.values()), objective)[:k])
        for name, (method, objective) in PICKERS.items()
        for percent, k in sizes.items()
    }
    for model in MODELS:
        answer = lab.run(
            "cascades", "--sources", *sets.values(), model=model, count=settings.count, steps=settings.steps
        )
        for (name, percent), seen in zip(sets, answer["sets"], strict=True):
            yield {"model": model, "method": name, "percent": percent} | {key: seen[key] for key in FIGURES}


DETECTION = Experiment(
    "cascade detection (lower right is better; a point for each budget)",
    measure,
    [
        [
            Panel(title, ("coverage", "coverage"), ("delay", "mean delay, in steps"), {"model": model})
            for model, title in MODELS.items()
        ]
    ],
)
