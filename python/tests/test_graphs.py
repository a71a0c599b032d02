"""Every kind of graph gives the store that its edges give in a file, and its nodes come back as given."""

import datetime
import pickle
import random

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
from conftest import start_python

import findable
from findable._frames import BATCH_ROWS

FRAMES = {
    "pandas": pd.DataFrame,
    "pandas nullable": lambda columns: pd.DataFrame(columns).convert_dtypes(),
    "pandas on arrow": lambda columns: pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype),
    "pandas objects": lambda columns: pd.DataFrame(columns, dtype=object),
    "pandas categories": lambda columns: pd.DataFrame(columns).astype("category"),
    "polars": pl.DataFrame,
    "polars lazy": pl.LazyFrame,
    "arrow": pa.table,
    "arrow stream": lambda columns: pa.table(columns).to_reader(max_chunksize=BATCH_ROWS + 7),
    "arrow dictionaries": lambda columns: pa.table(
        {name: pa.array(values).dictionary_encode() for name, values in columns.items()}
    ),
    "pandas with an index": lambda columns: pd.DataFrame(columns).set_index(["source", "target"]),
    "iterator": lambda columns: zip(*columns.values(), strict=True),
    "rows": lambda columns: list(zip(*columns.values(), strict=True)),
}


def fingerprint(graph, **options):
    return findable.build(graph, **options).info.fingerprint


def nodes_of(graph, **options):
    return [row.node for row in findable.audit(graph, all=True, **options).nodes]


def random_edges(count, name=int):
    rng = random.Random(1)
    ends = {end: [name(rng.randrange(3000)) for _ in range(count)] for end in ("source", "target")}
    return ends | {"weight": [rng.randrange(8) / 2 for _ in range(count)]}


@pytest.fixture(scope="module", params=[int, "n{}".format], ids=["integers", "text"])
def edges_and_fingerprint(request, tmp_path_factory):
    columns, path = random_edges(BATCH_ROWS + 100, request.param), tmp_path_factory.mktemp("edges") / "a.csv"
    pd.DataFrame(columns).to_csv(path, index=False)
    return columns, fingerprint(path)


@pytest.mark.parametrize("kind", FRAMES)
def test_a_frame_is_its_file(kind, edges_and_fingerprint):
    columns, expected = edges_and_fingerprint
    assert fingerprint(FRAMES[kind](columns)) == expected


@pytest.mark.parametrize("option", ["undirected", "reverse", "unweighted"])
@pytest.mark.parametrize("name", [int, "n{}".format])
def test_reading_keywords_act_as_on_a_file(option, name, tmp_path):
    frame = pd.DataFrame(random_edges(3000, name))
    frame.loc[0] = [name(5), name(5), 2.0]
    frame.to_csv(tmp_path / "a.csv", index=False)
    changed = fingerprint(frame, **{option: True})
    assert changed == fingerprint(tmp_path / "a.csv", **{option: True}) != fingerprint(frame)


@pytest.mark.parametrize("method", [{"k": 1, "method": "dp"}, {"k": 3, "walks": 200}])
def test_the_karate_club_has_one_answer(karate, method):
    answer = findable.optimize(karate, **method)
    assert answer == findable.optimize(nx.to_pandas_edgelist(karate), undirected=True, **method)
    assert answer == findable.optimize(nx.to_scipy_sparse_array(karate), **method)
    assert [type(source.node) for source in answer.sources] == [int] * method["k"]
    assert answer.gain != findable.optimize(karate, unweighted=True, **method).gain


def test_a_graph_without_weights_is_its_matrix_of_ones():
    graph = nx.gnm_random_graph(40, 30, seed=1, directed=True)
    assert nx.number_of_isolates(graph) > 0
    assert fingerprint(graph) == fingerprint(nx.to_scipy_sparse_array(graph))
    assert sorted(nodes_of(graph)) == list(range(40))


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil"])
def test_a_matrix_is_its_entries(layout):
    size, rng = BATCH_ROWS + 50, np.random.default_rng(1)
    rows, columns = 7 * rng.integers(size // 7, size=(2, 2 * BATCH_ROWS))
    weights = rng.integers(3, size=len(rows))
    matrix = scipy.sparse.coo_array((weights, (rows, columns)), shape=(size, size)).asformat(layout)
    isolated = [(node, node, 0) for node in range(size)]
    entries = list(zip(rows.tolist(), columns.tolist(), weights.tolist(), strict=True))
    assert fingerprint(matrix) == fingerprint(entries + isolated)


@pytest.mark.parametrize("dtype", ["int8", "float64"])
def test_a_matrix_sums_its_repeated_entries(dtype):
    entries = np.array([1, 100, 100, -1, 5, -5], dtype)
    matrix = scipy.sparse.coo_array((entries, ([1, 0, 0, 0, 1, 1], [0, 1, 1, 1, 1, 1])))
    assert fingerprint(matrix) == fingerprint([(1, 0, 1), (0, 1, 199)])
    assert matrix.nnz == 6


def test_an_array_has_pairs_or_two_rows():
    edges = [(1, 2), (3, 4), (4, 1)]
    for ends in (np.array(edges), np.array(edges, "uint8").T, np.array(edges, str), np.array(edges, float)):
        assert fingerprint(ends) == fingerprint(edges)
    assert fingerprint(np.array(edges[:2])) == fingerprint(edges[:2])
    assert sorted(nodes_of(np.array(edges))) == [1, 2, 3, 4]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_view_of_edges_is_its_graph(kind):
    graph = kind([(1, 2, {"weight": 3}), (2, 3, {"weight": 2})])
    for view in (graph.edges, graph.edges()):
        assert fingerprint(view) == fingerprint(graph, unweighted=True)
    keys = {"keys": True} if graph.is_multigraph() else {}
    for view in (graph.edges(data=True), graph.edges(data="weight"), graph.edges(data=True, **keys)):
        assert fingerprint(view) == fingerprint(graph)
    assert fingerprint(nx.bfs_edges(graph, 1)) == fingerprint([(1, 2), (2, 3)])


def test_a_store_in_a_folder_can_be_pickled(tmp_path):
    grid = nx.grid_2d_graph(2, 2)
    pickled = pickle.dumps(findable.build(grid, tmp_path))
    assert nodes_of(pickle.loads(pickled)) == nodes_of(grid)
    findable.build([(1, 2)], tmp_path, force=True)
    with pytest.raises(findable.InputError, match="another graph"):
        pickle.loads(pickled)
    with pytest.raises(TypeError, match="temporary"):
        pickle.dumps(findable.build(grid))


def test_networkx_weights_default_to_one_and_add_up():
    graph = nx.MultiGraph([("a", "b"), ("a", "b"), ("c", "c")])
    graph.add_edge("b", "c", clicks=5)
    assert fingerprint(graph) == fingerprint([("a", "b", 2), ("b", "c", 1), ("c", "c", 1)], undirected=True)
    by_clicks = [("a", "b", 2), ("b", "c", 5), ("c", "c", 1)]
    assert fingerprint(graph, weight="clicks") == fingerprint(by_clicks, undirected=True)
    assert fingerprint(graph, weight=None) == fingerprint(by_clicks, undirected=True, unweighted=True)


def test_any_object_is_a_node():
    nodes = [1, "1", "1 #1", "", (0, 1), -3, 2.5, frozenset("ab"), object(), "x" * 20_000, "\ud800", 1 << 70]
    graph = nx.cycle_graph(nodes)
    graph.add_node(alone := object())
    assert {id(node) for node in nodes_of(graph)} == {id(node) for node in [*nodes, alone]}
    for node in nodes:
        assert findable.evaluate(graph, [node], target=alone, steps=2).sources[0].node is node


@pytest.mark.parametrize(
    "nodes",
    [
        [-(1 << 63), -1, 0, (1 << 63) - 1],
        ["007", "7", " 7", "é"],
        [0.5, 1.0, 2.0, 1e300],
        [datetime.date(2020, 1, day) for day in (1, 2, 3, 4)],
    ],
)
@pytest.mark.parametrize("kind", ["pandas", "polars", "arrow", "rows"])
def test_a_frames_nodes_keep_their_type(kind, nodes):
    found = sorted(nodes_of(FRAMES[kind]({"source": nodes[:3], "target": nodes[1:]})))
    assert found == sorted(nodes)
    assert {type(node) for node in found} == {type(nodes[0])}


def test_integers_of_any_width_and_stride_are_read():
    ends = np.array([[10, 9], [9, 100], [100, 10]])
    expected = fingerprint(ends.tolist())
    for dtype in ("int8", "uint16", "int32", "int64", "uint64", ">i8"):
        assert fingerprint(pd.DataFrame(ends.astype(dtype), copy=False)) == expected
    largest = pd.DataFrame({"source": np.array([(1 << 64) - 1], "uint64"), "target": [-1]})
    assert sorted(nodes_of(largest)) == [-1, (1 << 64) - 1]
    assert [source.node for source in findable.evaluate(ends.tolist(), all=True).sources] == [9, 10, 100]


def test_columns_are_found_by_name_or_named():
    frame = pd.DataFrame({"year": [2001, 2002], "To": ["b", "c"], "From": ["a", "b"], "Clicks": [1, 3]})
    assert fingerprint(frame) == fingerprint([("a", "b", 1), ("b", "c", 3)])
    assert fingerprint(frame, columns=("To", 3)) == fingerprint([("b", "a"), ("c", "b")])
    assert fingerprint(frame, weight="year") == fingerprint([("a", "b", 2001), ("b", "c", 2002)])
    assert fingerprint(pd.DataFrame({"followee_id": [1], "follower_id": [2]})) == fingerprint([(2, 1)])
    assert 'ignoring "year"' in findable.audit(frame.drop(columns="Clicks")).notes[0]


def test_a_store_remembers_integers(karate, tmp_path):
    built = findable.build(karate, tmp_path / "store")
    assert (built.info.nodes, built.info.edges, built.info.weighted) == (34, 156, True)
    expected = nodes_of(karate)
    assert nodes_of(built) == nodes_of(tmp_path / "store", undirected=True) == expected
    assert nodes_of(findable.Store(tmp_path / "store", node_type=str)) == list(map(str, expected))
    findable.build([("1", "2")], tmp_path / "store", force=True)
    assert nodes_of(tmp_path / "store") == ["1", "2"]


@pytest.mark.parametrize(
    ("package", "graph"),
    [
        ("sys", "[(1, 2, 0.5)]"),
        ("polars", "polars.DataFrame({'source': [1], 'target': [2], 'weight': [0.5]})"),
        ("pyarrow", "pyarrow.table({'source': [1], 'target': [2], 'weight': [0.5]})"),
    ],
)
def test_no_other_package_is_needed(package, graph):
    others = {"numpy", "pandas", "polars", "pyarrow", "networkx", "scipy"} - {package}
    script = f"""
import sys
sys.modules.update(dict.fromkeys({others}))
import findable, {package}
print([row.node for row in findable.audit({graph}).nodes])"""
    output, errors = start_python("-c", script).communicate(timeout=120)
    assert output == "[1, 2]\n", errors
