"""Results against a dense model and against the command, and the forms of lists and tables."""

import dataclasses
import json
import math
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from conftest import SHOP

import findable

LINKS = SHOP / "links.tsv"
TARGET = "/gifts/sampler"
VISITS = {"start_weights": SHOP / "visits.csv", "start_column": 2}
BARRED = {"exclude": SHOP / "targets.txt", "exclude_matching": "/blog/*"}
SOURCES = {"sources": SHOP / "targets.txt"}


def dense_reach(graph, sources, steps, link_weight):
    """Each node's chance of reaching a new node within `steps`."""
    weights = nx.to_numpy_array(graph)
    links = np.array([link_weight * (node in sources) for node in graph])
    reach = np.zeros(len(graph))
    for _ in range(steps):
        reach = (weights @ reach + links) / (weights.sum(axis=1) + links)
    return reach


def test_scores_are_those_of_a_dense_model(karate):
    answer = findable.optimize(karate, k=1, method="dp", steps=4, link_weight=3)
    best = max(karate, key=lambda node: dense_reach(karate, [node], 4, 3).mean())
    reach = dense_reach(karate, [best], 4, 3)
    assert (answer.sources[0].node, answer.gain) == (best, pytest.approx(reach.mean()))
    scored = findable.evaluate(karate, answer, steps=4, link_weight=3, per_node=True)
    assert scored.to_pandas("nodes").probability.tolist() == pytest.approx(reach)


def assert_agrees(ours, theirs):
    """Ours may have more fields or fewer, but none may differ."""
    if isinstance(ours, dict):
        shared = ours.keys() & theirs.keys() - {"stats", "name"}
        assert len(shared) >= min(len(ours) / 2, 3)
        for name in shared:
            assert_agrees(ours[name], theirs[name])
    elif isinstance(ours, list):
        for pair in zip(ours, theirs, strict=True):
            assert_agrees(*pair)
    else:
        assert ours == theirs or (theirs is None and math.isnan(ours))


@pytest.mark.parametrize(
    ("name", "keywords"),
    [
        ("optimize", {"k": 2, "target": TARGET, "walks": 200, "seed": 7, "leave": 0.3, **VISITS, **BARRED}),
        ("optimize", {"k": 1, "method": "dp", "related": True, "like": "/tea", "link_weight": 1}),
        ("optimize", {"k": 1, "method": "dp", "objective": "mix", "alpha": 3, "beta": 0.5, "steps": 4}),
        ("optimize", {"k": 1, "method": "in-degree", "keep": SOURCES["sources"], "only_matching": "/t*"}),
        ("optimize", {"budget": 900, "walks": 200, "costs": SHOP / "visits.csv", "cost_column": 2}),
        ("evaluate", {"all": True, "link_share": 1e-4, "relevance": SHOP / "visits.csv", "reverse": True}),
        ("evaluate", {**SOURCES, "method": "refine", "depth": 1, "error": 0.05, "failure_probability": 0.2}),
        ("audit", {"n": 5, "steps": 3, "leave": 0.1, **VISITS}),
        ("plan", {"least_found": 4, "per_target": 2, "per_source": 1, "k": 5, "link_share": 0.2, **BARRED}),
        ("plan", {"targets": SHOP / "targets.txt", "steps": 4, **VISITS}),
        ("cascades", {**SOURCES, "model": "independent", "count": 500, "steps": 3, "seed": 2}),
    ],
)
def test_keywords_mean_what_flags_do(name, keywords, command):
    flags = []
    for keyword, value in keywords.items():
        flags.append(("-" if len(keyword) == 1 else "--") + keyword.replace("_", "-"))
        flags += [] if value is True else [value]
    status, output, errors = command(name, LINKS, "--format", "json", *flags)
    assert status == 0, errors
    assert_agrees(dataclasses.asdict(getattr(findable, name)(LINKS, **keywords)), json.loads(output))


def test_files_are_read_by_the_keywords(tmp_path):
    path = tmp_path / "edges.txt"
    path.write_text("x|é|a|2\ny|b|c|1\nz|c|a|3\nz|c\n", encoding="cp1252")
    how = {"input_format": "delimited", "delimiter": "|", "encoding": "windows-1252", "header": False}
    store = findable.build([path], columns=(2, 3, 4), where={1: ["x", "z"]}, skip_bad_rows=True, **how)
    assert store.info.fingerprint == findable.build([("é", "a", 2), ("c", "a", 3)]).info.fingerprint
    assert findable.audit(store, where={1: ["x", "z"]}, **how).node_count == 3


@pytest.mark.parametrize(
    "form",
    [tuple, set, iter, np.array, pd.Series, pd.Index, pl.Series, pa.array, dict.fromkeys]
    + [lambda nodes: pd.DataFrame({"rank": [1, 2], "node": nodes})],
)
def test_a_list_may_take_any_form(karate, form):
    assert [source.node for source in findable.evaluate(karate, form([30, 4])).sources] == [4, 30]


@pytest.mark.parametrize(
    "form",
    [
        dict,
        pd.Series,
        lambda table: list(table.items()),
        lambda table: np.array([table.get(node, 1) for node in range(34)]),
        lambda table: pl.DataFrame({"member": list(table), "price": list(table.values())}),
    ],
)
def test_a_table_may_take_any_form(karate, form):
    scored = findable.evaluate(karate, [4, 5, 30], costs=form({30: 2.5, 4: 7.0}))
    assert [source.cost for source in scored.sources] == [7, 1, 2.5]


@pytest.mark.parametrize(
    ("targets", "priorities"),
    [
        (pd.Series([11, 9]), [1, 1]),
        (nx.path_graph([11, 9]).nodes, [1, 1]),
        ({11: 2, 9: 3}, [3, 2]),
        (pd.Series({11: 2.0, 9: 3.0}), [3, 2]),
        (pd.Series([11, 11, 9]).rename("page").value_counts(), [1, 2]),
        (pa.table({"priority": [2, 3], "node": [11, 9]}), [3, 2]),
    ],
)
def test_targets_may_have_priorities(karate, targets, priorities):
    planned = findable.plan(karate, targets).to_pandas("targets").sort_values("node")
    assert (planned.node.tolist(), planned.priority.tolist()) == ([9, 11], priorities)


def test_tuples_are_nodes_everywhere():
    grid = nx.grid_2d_graph(4, 4)
    answer = findable.optimize(grid, k=2, method="dp", related=True, like=(0, 0), exclude=[(0, 1)])
    assert {source.node for source in answer.sources} <= set(grid) - {(0, 1)}
    pairs = [((3, 3), (0, 0), 0.5), ((2, 2), (0, 0), 1)]
    for given in (pairs, pd.DataFrame(pairs, columns=["source", "target", "relevance"])):
        links = findable.plan(grid, [(0, 0)], pairs=given).links
        assert {(link.source, link.target, link.relevance) for link in links} == set(pairs)
    buried = findable.audit(grid, 4)
    assert {target.node for target in findable.plan(grid, buried).targets} == {(0, 0), (0, 3), (3, 0), (3, 3)}
    seen = findable.cascades(grid, {"picks": answer, "all": list(grid)}, count=200).sets
    assert [(one.name, one.sensors) for one in seen] == [("picks", 2), ("all", 16)]
    assert (seen[1].coverage, seen[1].delay) == (1, 0)


def test_long_lists_come_back_whole():
    assert findable.audit(nx.cycle_graph(9000), all=True).to_pandas().node.tolist() == list(range(9000))


def test_results_show_text_as_text():
    result = findable.audit(nx.path_graph(["<script>\x1b[2J", *range(30)]))
    assert "&lt;script&gt;\\x1b[2J" in result._repr_html_() and "<script>" not in result._repr_html_()
    assert "<script>\\x1b[2J" in repr(result)
    assert pickle.loads(pickle.dumps(result)) == result
