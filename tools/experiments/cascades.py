"""Coverage against delay, for sensors picked in several ways and under both models of diffusion."""

from collections.abc import Iterator

from .lab import Lab
from .results import Experiment, Panel, Row

# A sensor sees every cascade that reaches it, as only a link far heavier than the node's edges does.
HEAVY = 1e12
PICKERS: dict[str, Row] = {
    "D-AP": {"method": "guided", "objective": "ap"},
    "D-HT": {"method": "guided", "objective": "ht"},
    "degree": {"method": "degree"},
    "random": {"method": "random"},
    "D-AP, heavy links": {"method": "guided", "objective": "ap", "link_weight": HEAVY},
    "D-HT, heavy links": {"method": "guided", "objective": "ht", "link_weight": HEAVY},
}
MODELS = {"walk": "random walk", "independent": "independent cascade"}
FIGURES = ("sensors", "coverage", "coverage_error", "delay", "delay_error")


def measure(lab: Lab) -> Iterator[Row]:
    settings = lab.settings
    sizes = {
        percent: min(max(round(lab.nodes * percent / 100), 1), lab.nodes) for percent in settings.percents
    }
    sets = {
        (name, percent): lab.node_list(f"{name}-{k}", lab.picks(k=max(sizes.values()), **picker)[:k])
        for name, picker in PICKERS.items()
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
