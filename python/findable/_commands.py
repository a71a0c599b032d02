"""The calls, one for each of the command's."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import Any, Literal, Unpack

from ._errors import InputError
from ._job import Job
from ._native import Session
from ._options import (
    Graph,
    GraphOptions,
    LinkOptions,
    NodeList,
    NodeTable,
    Path,
    ProblemOptions,
    WalkOptions,
    given,
    path_of,
)
from ._results import Audit, Cascades, Evaluation, Plan, R, Solution, decode
from ._store import Store, open_graph, patch_of, shard
from ._tables import named_sets, node_list, with_labels

Method = Literal["guided", "dp", "walk", "refine", "degree", "in-degree", "pagerank", "random"]


def build(
    graph: Graph,
    output: Path | None = None,
    *,
    force: bool = False,
    interval_nodes: int | None = None,
    **options: Unpack[GraphOptions],
) -> Store:
    """Shards a graph into a store, which later calls open at once.

    Args:
        graph: Edge files, a site's pages, a data frame of edges (pandas, Polars or Arrow), a NetworkX
            graph, a SciPy sparse matrix, a NumPy array of pairs or of two rows, or any iterable of
            (source, target) or (source, target, weight).
        output: The folder to write. Without it, the store lasts as long as the object returned.
        force: Replace the store that is there. Any other folder is never overwritten.
        interval_nodes: The nodes in each shard's interval, a power of two up to 131,072.

    Every call takes these too:
        undirected, directed, reverse: Let every edge run both ways, one way, or the other way.
        weighted, unweighted: Require weights, or ignore them.
        columns: The source, target and optionally weight columns, by name or by number from 1.
        weight: The column of a table, or the attribute of NetworkX's edges, that holds weights.
            None ignores them.
        where: A dict from a column to the value or values of the rows to keep.
        input_format, skip_bad_rows: How to read a file or a data frame.
        delimiter, encoding, header, sheet: How to read a file.
        base_url: Where a folder of HTML or Markdown pages is served, if its canonical links do not tell.
        text: The nodes' words: a file or data frame with a column of nodes and columns such as "title"
            and "text", or a dict from each node to its text, its (title, text) or a dict of such columns.
        memory: Bytes, or a size such as "512MiB": the most that the library holds, on top of Python's
            own objects. The default is half of what is available.
        threads: The most worker threads; one a core.
        temp_dir: The folder for scratch files.
        drop_cache: Release the store's pages from the system's cache once used.
        quiet: Print no progress or notes.
    """
    keywords = given(GraphOptions, options, output=output, force=force, interval_nodes=interval_nodes)
    if isinstance(graph, Store):
        raise InputError("`graph` is a store already; give it to the other calls as it is")
    return shard(graph, keywords, _start(keywords))


def optimize(
    graph: Graph,
    k: int | None = None,
    *,
    target: Hashable | None = None,
    budget: float | None = None,
    method: Method = "guided",
    checkpoint: Path | None = None,
    patch: Path | None = None,
    **options: Unpack[ProblemOptions],
) -> Solution:
    """Picks the nodes that should link to the target, and bounds what any other choice could gain.

    A list of nodes is any collection, a Series, an earlier result, or a file. A table is a dict, a
    Series, a list of (node, number), a data frame, or a file.

    Args:
        graph: A `Store`, or anything that `build` takes, with its keywords.
        k: The number of links to pick.
        target: The existing node to make findable. The default is a new node.
        budget: In place of `k`, the most that the links may cost.
        method: "guided" is fast and all but exact, and "dp" is exact greedy. "walk" and "refine" are
            the paper's estimators, and the rest are baselines.
        checkpoint: A folder in which to record progress, so that the same call resumes.
        patch: For a folder of pages, a file to write a diff to, which makes the links that have an anchor.
        costs: A table of the cost of a link from each node; unlisted nodes cost 1.
        objective: "ap" for more walks to arrive (the default), "ht" for sooner, or "mix" for
            `alpha` * ap - `beta` * ht.
        steps: The steps after which a walk gives up; 10.
        leave: The chance of leaving before each step. With it, a walk also ends at a dead end.
        link_weight: The weight of a new link; 1.
        link_share: In place of `link_weight`, the share of its source's clicks that a new link takes.
        related: Pick sources that suit the target, by words and links. It implies a `link_share` of 0.1.
        related_by: "links" makes `related` ignore any words.
        about: For `related`, the file that has the draft of a new target: HTML, Markdown, or plain
            text whose first line is the title.
        like: For `related`, a node or a list of nodes that the target resembles.
        relevance: A table that multiplies each link's strength; unlisted nodes are no candidates.
        start_weights: A table of how often walks start at each node; unlisted nodes get 0.
        start_column, cost_column, relevance_column: The column of numbers in a file or data frame.
        candidates, exclude: Lists of the only nodes that may link, and of those that may not.
        only_matching, exclude_matching: The same by patterns of labels, such as "/tag/*".
        keep: A list of nodes whose links are already decided, outside the budget.
        walks, depth, error, failure_probability: How much the method samples.
        seed: The same input and seed give the same picks; 1.
    """
    own = {"k": k, "target": target, "budget": budget, "method": method, "checkpoint": checkpoint}
    return _answer(Solution, Session.optimize, graph, given(ProblemOptions, options, patch=patch, **own))


def evaluate(
    graph: Graph,
    sources: NodeList | None = None,
    *,
    all: bool = False,
    target: Hashable | None = None,
    method: Literal["dp", "walk", "refine"] = "dp",
    per_node: bool = False,
    **options: Unpack[ProblemOptions],
) -> Evaluation:
    """Scores links to the target from sources that you chose. The other keywords are `optimize`'s.

    Args:
        graph: A `Store`, or anything that `build` takes, with its keywords.
        sources: A list of nodes, such as a `Solution`.
        all: In place of `sources`, every candidate, which shows the most that links can do.
        target: The existing node to make findable. The default is a new node.
        method: "dp" is exact, and the others estimate.
        per_node: Also list each node's probability of arriving and its hitting time, as `nodes`.
    """
    keywords = given(
        ProblemOptions, options, sources=sources, target=target, method=method, per_node=per_node
    )
    if all == (sources is not None):
        raise InputError("give either `sources` or `all=True`")
    return _answer(Evaluation, Session.evaluate, graph, keywords)


def audit(
    graph: Graph,
    n: int = 20,
    *,
    all: bool = False,
    exclude_targets_matching: str | Iterable[str] | None = None,
    **options: Unpack[WalkOptions],
) -> Audit:
    """Lists the nodes that walks visit least.

    Args:
        graph: A `Store`, or anything that `build` takes, with its keywords.
        n: The number of nodes to list.
        all: List every node.
        exclude_targets_matching: Patterns of the nodes that may stay buried, such as "/author/*".
        steps, start_weights, start_column: As for `optimize`.
        leave: The chance of leaving before each step; 0.3.
    """
    own = {"n": None if all else n, "exclude_targets_matching": exclude_targets_matching}
    return _answer(Audit, Session.audit, graph, given(WalkOptions, options, **own))


def plan(
    graph: Graph,
    targets: NodeList | NodeTable | None = None,
    *,
    least_found: int | None = None,
    exclude_targets_matching: str | Iterable[str] | None = None,
    per_target: int | None = None,
    per_source: int | None = None,
    k: int | None = None,
    pairs: Any = None,
    checkpoint: Path | None = None,
    patch: Path | None = None,
    **options: Unpack[LinkOptions],
) -> Plan:
    """Chooses links for many targets together, under caps.

    Args:
        graph: A `Store`, or anything that `build` takes, with its keywords.
        targets: A list of nodes, such as an `Audit`. A dict, a Series of numbers by node, or a data
            frame with a `priority` column also gives each a priority.
        least_found: In place of `targets`, this many of the least-visited nodes.
        exclude_targets_matching: Patterns of the nodes that `least_found` passes over.
        per_target: The most new links to one target; 5.
        per_source: The most new links from one source; 3.
        k: The most new links in all.
        pairs: The only links that may be chosen: a data frame, file or list of source, target and
            optionally relevance. Without it, sources are related to their target.
        checkpoint: A folder in which to record progress, so that the same call resumes.
        link_share: The share of its source's clicks that a link of relevance 1 takes; 0.1.
        steps, leave, start_weights, start_column: As for `audit`.
        candidates, exclude, only_matching, exclude_matching, related_by, patch: As for `optimize`.
    """
    caps = {"per_target": per_target, "per_source": per_source, "k": k}
    own = {"targets": targets, "least_found": least_found, "pairs": pairs, "checkpoint": checkpoint}
    own["exclude_targets_matching"] = exclude_targets_matching
    return _answer(Plan, Session.plan, graph, given(LinkOptions, options, patch=patch, **caps, **own))


def cascades(
    graph: Graph,
    sources: NodeList,
    *,
    model: Literal["walk", "independent"] = "walk",
    count: int | None = None,
    steps: int | None = None,
    seed: int | None = None,
    **options: Unpack[GraphOptions],
) -> Cascades:
    """Measures how many simulated cascades sets of sensors detect, and how soon.

    Args:
        graph: A `Store`, or anything that `build` takes, with its keywords.
        sources: A list of nodes, such as a `Solution`; or several, in a list or in a dict by name.
        model: A cascade follows one random out-edge at each step ("walk"), or tries each out-edge once,
            with its transition probability ("independent").
        count: The number of cascades, each from a uniformly random node; 100,000.
        steps: The steps after which a cascade stops; 10.
        seed: The same graph and seed give the same cascades; 1.
    """
    keywords = given(GraphOptions, options, model=model, count=count, steps=steps, seed=seed)
    job, sets = _start(keywords), named_sets(sources)
    store = open_graph(graph, keywords, job)
    keywords["sets"] = [node_list(nodes, store._nodes, "sources") for nodes in sets.values()]
    encoded = job.run(lambda: job.session.cascades(store._native, keywords))
    result = decode(Cascades, encoded, store._nodes, job.notes)
    return replace(
        result, sets=[replace(seen, name=name) for name, seen in zip(sets, result.sets, strict=True)]
    )


def _start(keywords: dict[str, Any]) -> Job:
    for name in keywords.keys() & {"output", "checkpoint", "temp_dir", "about"}:
        keywords[name] = path_of(keywords[name])
    return Job(keywords)


def _answer(kind: type[R], call: Callable[..., Any], graph: Graph, keywords: dict[str, Any]) -> R:
    job = _start(keywords)
    if "patch" in keywords:
        keywords["patch"] = patch_of(graph, keywords, job)
    store = open_graph(graph, keywords, job)
    labelled = with_labels(keywords, store._nodes)
    return decode(kind, job.run(lambda: call(job.session, store._native, labelled)), store._nodes, job.notes)
