"""Bad input gets a Python exception that names keywords."""

import re

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse

import findable
from findable._errors import in_keywords

EDGES = [(1, 2), (2, 3), (3, 1)]


@pytest.mark.parametrize(
    ("keywords", "kind", "words"),
    [
        ({"k": 0}, ValueError, "`k` is 0"),
        ({"k": -1}, ValueError, "`k` is -1"),
        ({"k": "3"}, TypeError, "`k`"),
        ({"k": None}, ValueError, "either `k`"),
        ({"link_wieght": 2}, TypeError, "did you mean 'link_weight'"),
        ({"link_share": 2}, ValueError, "`link_share` is 2"),
        ({"method": "best"}, ValueError, "`method`"),
        ({"error": 0.1}, ValueError, 'add `method="walk"` or `method="refine"`'),
        ({"like": 1}, ValueError, "add `related=True`"),
        ({"memory": "1MiB"}, ValueError, "`memory` 1.0 MiB is too little"),
        ({"memory": "lots"}, ValueError, "`memory`"),
        ({"target": 4}, findable.UnknownNodeError, '`target` "4"'),
        ({"keep": [True, False]}, findable.UnknownNodeError, "`keep`"),
        ({"keep": 1}, TypeError, "`keep`"),
        ({"start_weights": {1: -1}}, ValueError, "`start_weights`"),
        ({"start_weights": {1: float("nan")}}, ValueError, "`start_weights`"),
        ({"start_weights": {1: "3"}}, ValueError, "`start_weights` gives 1 the value '3'"),
        ({"start_weights": [1, 2, 3]}, ValueError, "(node, number) pairs"),
        ({"start_column": 2}, ValueError, "`start_weights`"),
        ({"directed": True, "undirected": True}, ValueError, "contradict"),
        ({"header": False}, ValueError, "`header` does not apply"),
        ({"weighted": True}, ValueError, "`weighted=True`"),
        ({"columns": ("a", "b")}, ValueError, 'there is no column "a"'),
    ],
)
def test_bad_keywords(keywords, kind, words):
    with pytest.raises(kind, match=re.escape(words)) as raised:
        findable.optimize(EDGES, **{"k": 1, **keywords})
    assert "--" not in str(raised.value)


@pytest.mark.parametrize(
    ("graph", "words"),
    [
        ([], "no edges"),
        (nx.empty_graph(3), "no edges"),
        ([(1, 2), (1, 2, 3)], "must all be"),
        ([(1, 2), (None, 2)], "position 1"),
        ([("", "a")], "the source is missing"),
        ([(1, 2, 1), (1, 3, -1)], 'at position 1, the weight "-1" is negative'),
        (nx.Graph([(1, 2, {"weight": "heavy"})]), 'the weight "heavy" is not a number'),
        (pd.DataFrame({"source": [1, None], "target": [2, 3]}), "at position 1, the source is missing"),
        (pl.DataFrame({"source": [1.0, np.nan], "target": [2, 3]}), "at position 1, the source is missing"),
        (pa.table({"source": [1, 2], "target": [2, None]}), "at position 1, the target is missing"),
        (pd.DataFrame({"source": [1], "target": [2], "weight": ["two"]}), "not a number"),
        ([(1, 2), (pd.NA, 2)], "at position 1, the source is missing"),
        (nx.DiGraph([(1, np.nan)]), "the target is missing"),
        (pd.DataFrame({"source": [1, 2], "target": [[2, 3], [1]]}), "are lists"),
        ([(1, [2, 3])], "cannot be a node"),
        (pd.DataFrame({"source": [1], "weight": [2]}), "`columns="),
        (pd.DataFrame(np.eye(4)), "adjacency matrix"),
        (pd.DataFrame(), "no edges"),
        (scipy.sparse.csr_array(np.ones((2, 3))), "square"),
        (scipy.sparse.csr_array(np.eye(2) * 1j), "complex"),
    ],
)
def test_a_bad_graph_leaves_no_store(graph, words, tmp_path):
    with pytest.raises(findable.InputError, match=re.escape(words)):
        findable.build(graph, tmp_path / "store")
    assert not findable._native.Store.is_store(str(tmp_path / "store"))


def test_what_is_no_graph(tmp_path):
    with pytest.raises(TypeError, match="ndarray"):
        findable.audit(np.eye(3))
    with pytest.raises(FileNotFoundError):
        findable.audit(tmp_path / "missing.csv")


def test_stores_are_guarded(tmp_path):
    findable.build(EDGES, tmp_path)
    with pytest.raises(findable.InputError, match="`force=True`"):
        findable.build(EDGES, tmp_path)
    with pytest.raises(findable.InputError, match="`reverse`"):
        findable.audit(tmp_path, reverse=True)
    next(tmp_path.glob("degrees-*")).unlink()
    with pytest.raises(findable.DamagedError):
        findable.audit(tmp_path)


def test_a_checkpoint_is_for_one_job(tmp_path):
    answer = findable.optimize(EDGES, 1, method="dp", checkpoint=tmp_path)
    assert findable.optimize(EDGES, 1, method="dp", checkpoint=tmp_path) == answer
    with pytest.raises(findable.InputError, match="another job"):
        findable.optimize(EDGES, 2, method="dp", checkpoint=tmp_path)


@pytest.mark.parametrize(
    ("message", "reworded"),
    [
        ('--target "a --b \\" --c" is unknown', '`target` "a --b \\" --c" is unknown'),
        ("a--b/--c.csv or --d.csv: pass --no-header", "a--b/--c.csv or --d.csv: pass `header=False`"),
        ("(--skip-bad-rows skips) ulimit -v; -k.", "(`skip_bad_rows=True` skips) ulimit -v; `k`."),
        ("--columns 1,3 or --columns names it", "`columns=(1, 3)` or `columns` names it"),
        ("--encoding names it; --encoding windows-1252", '`encoding` names it; `encoding="windows-1252"`'),
    ],
)
def test_only_flags_are_reworded(message, reworded):
    assert in_keywords(message) == reworded
