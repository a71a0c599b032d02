"""The rows and parts of results. Their fields are those of the command's JSON, with nodes as given."""

from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True, slots=True)
class Source:
    """A node that links to the target.

    Attributes:
        gain: What its link adds, in the sense of `Solution.source_gains`. In an `Evaluation` it is
            the link's share of the whole, or NaN if that is an estimate.
        chance: The share that its link takes of the walks that do not leave there.
        visits: The visits that one walk pays it on average, with all the links in place.
        relevance: What multiplies the strength of its link.
        shared_neighbour: With `related`, the neighbour of both that ties it most to the target.
        anchor: The words to link, as the source spells them, if it mentions the target.
        excerpt: The source's sentence around them, or else its closest sentence.
        shared_words: The few words that tie it most to the target.
    """

    node: Any
    cost: float
    gain: float
    chance: float
    visits: float
    relevance: float
    shared_neighbour: Any
    anchor: str | None = None
    excerpt: str | None = None
    shared_words: list[str] = field(default_factory=list, hash=False)


@dataclass(frozen=True, slots=True)
class Score:
    """How findable the target is.

    Attributes:
        ap: The share of walks that reach it.
        ht: The mean steps of a walk, counting the full length for one that never arrives.
        arrivals: The share that arrive at step 1, 2 and so on. Empty if the score is an estimate.
    """

    ap: float
    ht: float
    arrivals: list[float] = field(default_factory=list, repr=False)


@dataclass(frozen=True, slots=True)
class Certificate:
    """The picks gain at least `share` of the best possible. `failure_probability` is the chance of less."""

    share: float
    failure_probability: float


@dataclass(frozen=True, slots=True)
class Stats:
    """The work done, apart from sharding. `peak_memory_bytes` is that of the whole process since it began."""

    seconds: float
    peak_memory_bytes: int
    bytes_read: int
    bytes_written: int
    sweeps: int
    walk_steps: int


@dataclass(frozen=True, slots=True)
class NodeScore:
    """The chance that a walk from `node` reaches the target, and its mean steps."""

    node: Any
    probability: float
    hitting_time: float


@dataclass(frozen=True, slots=True)
class AuditedNode:
    """A node's expected arrivals by a link in one walk. On a crawl, `depth` is its clicks from home."""

    node: Any
    visits: float
    in_links: int
    out_links: int
    depth: int | None


@dataclass(frozen=True, slots=True)
class PlannedLink:
    """One link of a plan.

    Attributes:
        chance: The share of the source's clicks that it takes.
        worth: The clicks that it would get today in one walk, times the target's priority.
        source_clicks: The source's expected chances to click, in one walk today.
        relevance: How well the source suits the target.
        shared_neighbour: Without `pairs`, the neighbour of both that ties them most, if any.
        anchor, excerpt, shared_words: As for a `Source`. No two links claim the same words.
    """

    source: Any
    target: Any
    chance: float
    worth: float
    source_clicks: float
    relevance: float
    shared_neighbour: Any
    anchor: str | None = None
    excerpt: str | None = None
    shared_words: list[str] = field(default_factory=list, hash=False)


@dataclass(frozen=True, slots=True)
class PlannedTarget:
    """A target's exact visits before and after a plan.

    Attributes:
        shortfall: Why it gets no link, if so.
        search_cut: Whether it has too many related sources to consider them all.
        few_alike: Whether too few sources have enough words in common with it to give it all its links.
    """

    node: Any
    priority: float
    before: float
    after: float
    links: int
    shortfall: Literal["no-source", "no-worth", "sources-full", "total-spent", "little-in-common"] | None
    search_cut: bool = False
    few_alike: bool = False


@dataclass(frozen=True, slots=True)
class Change:
    """A node's visits before and after a plan."""

    node: Any
    before: float
    after: float


@dataclass(frozen=True, slots=True)
class Detection:
    """What one set of sensors saw of the cascades.

    Attributes:
        name: The set's key, or its position.
        coverage: The share of cascades that reached a sensor.
        delay: The mean step at which they first did.
        coverage_error, delay_error: Standard errors.
        by_delay: The number first detected at step 0, 1 and so on.
    """

    name: Any
    sensors: int
    detected: int
    coverage: float
    coverage_error: float | None
    delay: float | None
    delay_error: float | None
    by_delay: list[int]
