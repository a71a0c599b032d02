"""What the calls return, and how it is read from the native module's JSON."""

import json
import math
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Literal, TypeVar

from ._display import Result
from ._nodes import Nodes
from ._records import (
    AuditedNode,
    Certificate,
    Change,
    Detection,
    NodeScore,
    PlannedLink,
    PlannedTarget,
    Score,
    Source,
    Stats,
)

R = TypeVar("R", bound=Result)

NODE_FIELDS = ("node", "source", "target", "shared_neighbour")


def _percent_down(share: float) -> str:
    """Rounded down, so that "at least" stays true."""
    return f"{math.floor(1000 * share) / 10:g}%"


def _effect(before: Score, after: Score) -> str:
    return (
        f"The share of walks that arrive goes from {100 * before.ap:.4g}% to {100 * after.ap:.4g}%, "
        f"and their mean steps from {before.ht:.4g} to {after.ht:.4g}."
    )


@dataclass(frozen=True, repr=False)
class Solution(Result):
    """The picks of `optimize`, and what they achieve.

    Attributes:
        sources: The picks, in the order picked.
        source_gains: What a source's gain is: an estimate of what it adds to those before it, the
            exact figure, or its share of the whole.
        before, after: The exact scores without and with the picks.
        gain: The exact improvement of the objective.
        upper_bound: No set within the budget gains more.
        candidates: The number of nodes that could have been picked.
        notes: What the job remarked on, such as rows that matched no node.
    """

    sources: list[Source]
    source_gains: Literal["estimate", "exact", "share"]
    before: Score
    after: Score
    gain: float
    upper_bound: float
    certificate: Certificate
    candidates: int
    stats: Stats = field(compare=False)
    notes: list[str] = field(compare=False)

    _tables: ClassVar[dict[str, type]] = {"sources": Source}
    _shown = ("node", "gain", "chance", "cost")

    @property
    def cost(self) -> float:
        """The cost of all the picks."""
        return math.fsum(source.cost for source in self.sources)

    def _summary(self) -> str:
        share = _percent_down(self.certificate.share)
        return f"{_effect(self.before, self.after)}\nThe gain is at least {share} of the best possible."


@dataclass(frozen=True, repr=False)
class Evaluation(Result):
    """What the links given to `evaluate` achieve.

    Attributes:
        sources: The sources, in the order of their labels.
        nodes: With `per_node`, every node's own values.
        exact: Whether `after` and `gain` are exact, as they are by the method "dp".
    """

    sources: list[Source]
    nodes: list[NodeScore]
    before: Score
    after: Score
    gain: float
    cost: float
    exact: bool
    stats: Stats = field(compare=False)
    notes: list[str] = field(compare=False)

    _tables: ClassVar[dict[str, type]] = {"sources": Source, "nodes": NodeScore}
    _shown = ("node", "gain", "chance", "cost")

    def _summary(self) -> str:
        return _effect(self.before, self.after) + ("" if self.exact else " The later values are estimates.")


@dataclass(frozen=True, repr=False)
class Audit(Result):
    """The nodes that walks visit least.

    Attributes:
        nodes: Least visited first.
        node_count: The number of nodes that count; on a crawl, its pages.
        orphans: How many of them nothing links to.
        top_share: The share of their visits that the most visited 1% take.
    """

    nodes: list[AuditedNode]
    node_count: int
    orphans: int
    top_share: float
    stats: Stats = field(compare=False)
    notes: list[str] = field(compare=False)

    _tables: ClassVar[dict[str, type]] = {"nodes": AuditedNode}
    _shown = ("node", "visits", "in_links", "out_links")

    def _summary(self) -> str:
        orphans = f"Nothing links to {self.orphans:,} of {self.node_count:,} nodes."
        linked = orphans if self.orphans else "Every node has a link to it."
        return f"{linked} The most visited 1% take {self.top_share:.1%} of the visits."


@dataclass(frozen=True, repr=False)
class Plan(Result):
    """Links for many targets, and what they achieve together.

    Attributes:
        links: By falling worth.
        losers: Up to ten nodes that lose the most visits to the new links.
        value: The sum of the links' worth.
        upper_bound: No plan within the caps has a higher value.
    """

    links: list[PlannedLink]
    targets: list[PlannedTarget]
    losers: list[Change]
    value: float
    upper_bound: float
    stats: Stats = field(compare=False)
    notes: list[str] = field(compare=False)

    _tables: ClassVar[dict[str, type]] = {"links": PlannedLink, "targets": PlannedTarget, "losers": Change}
    _shown = ("source", "target", "chance", "worth")

    def _summary(self) -> str:
        served = sum(target.links > 0 for target in self.targets)
        share = _percent_down(min(self.value / self.upper_bound, 1) if self.upper_bound else 1)
        return (
            f"The links serve {served:,} of {len(self.targets):,} targets. "
            f"Their worth is at least {share} of the best possible."
        )


@dataclass(frozen=True, repr=False)
class Cascades(Result):
    """What each set of sensors saw of the same simulated cascades."""

    sets: list[Detection]
    notes: list[str] = field(compare=False)

    _tables: ClassVar[dict[str, type]] = {"sets": Detection}
    _shown = ("name", "sensors", "coverage", "delay")

    def _summary(self) -> str:
        return "Coverage is the share of cascades that reach a sensor, and delay the mean step when they do."


def decode(kind: type[R], encoded: tuple[str, list[list[str]]], nodes: Nodes, notes: list[str]) -> R:
    values = json.loads(encoded[0]) | {"notes": notes}
    for part in fields(kind):  # type: ignore[arg-type]
        if part.type in (Score, Certificate, Stats):
            values[part.name] = part.type(**values[part.name])
    for (name, row_kind), pieces in zip(kind._tables.items(), encoded[1], strict=True):
        values[name] = [row for piece in pieces for row in _rows(row_kind, piece, nodes)]
    return kind(**values)


def _rows(kind: type, piece: str, nodes: Nodes) -> list[Any]:
    rows = json.loads(piece)
    columns = []
    for column in fields(kind):
        values = [row.get(column.name) for row in rows]
        if column.name in NODE_FIELDS:
            values = [None if label is None else nodes.node(label) for label in values]
        elif column.type is float:
            # JSON has no NaN.
            values = [math.nan if value is None else value for value in values]
        columns.append(values)
    return list(map(kind, *columns))
