"""One table gives one graph, and one list of nodes, whoever holds it."""

import random

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from conftest import ROOT

import findable

# The headings of the source and of the target.
ENDS = [("source", "target"), ("citing_paper", "cited_paper"), ("follower_id", "user_id"), ("From", "To")]
LABELS = [int, "n{}".format, "https://shop.example/{}".format, 'Thé "{}", 語'.format, lambda node: -node]
# Only the last is no weight's name.
WEIGHTS = [None, "weight", "Link count", "trips"]


def fingerprint(graph, **options):
    return findable.build(graph, quiet=True, **options).info.fingerprint


def random_table(rng):
    """The columns of a table in any order, and the edges that it stands for, with and without weights."""
    (source, target), label, weight = rng.choice(ENDS), rng.choice(LABELS), rng.choice(WEIGHTS)
    rows = range(rng.choice([1, 3, 40, 600]))
    columns = {end: [label(rng.randrange(30)) for _ in rows] for end in (source, target)}
    if weight:
        columns[weight] = [rng.choice([1.125, 950.0, 7.0, 0.5, 1200.0]) for _ in rows]
    extras = {
        "Type": ["Directed", "Undirected"],
        "year": [1999, 2024],
        "note": ["a, b", "", "7%"],
        "checked": [True, False],
    }
    for name in rng.sample(sorted(extras), rng.randrange(3)):
        columns[name] = [rng.choice(extras[name]) for _ in rows]
    edges = []
    for row in rows:
        ends = (columns[source][row], columns[target][row])
        is_mirrored = "Type" in columns and columns["Type"][row] == "Undirected" and ends[0] != ends[1]
        for pair in [ends, ends[::-1]] if is_mirrored else [ends]:
            edges.append((*pair, columns[weight][row]) if weight else pair)
    return {name: columns[name] for name in rng.sample(sorted(columns), len(columns))}, edges


@pytest.mark.parametrize("seed", range(60))
def test_a_random_table_is_one_graph_as_csv_parquet_workbook_and_frame(seed, tmp_path):
    columns, edges = random_table(random.Random(seed))
    frame = pd.DataFrame(columns)
    frame.to_csv(tmp_path / "g.csv", index=seed % 2 == 0)
    frame.to_parquet(tmp_path / "g.parquet")
    frame.to_excel(tmp_path / "g.xlsx", index=seed % 3 == 0)
    right = fingerprint(edges)
    assert {path.name: fingerprint(path) for path in tmp_path.iterdir()} == dict.fromkeys(
        ["g.csv", "g.parquet", "g.xlsx"], right
    )
    read_back = pd.read_csv(tmp_path / "g.csv")
    for held in (
        frame,
        frame.set_index(frame.columns[0]),
        read_back,
        pl.DataFrame(columns),
        pa.table(columns),
    ):
        if "trips" in columns:
            assert fingerprint(held, weighted=True) == right
            assert fingerprint(held) == fingerprint([edge[:2] for edge in edges])
        else:
            assert fingerprint(held) == right


@pytest.mark.parametrize("read", [pd.read_csv, pl.read_csv, pl.scan_csv])
@pytest.mark.parametrize(
    "keywords", [{}, {"where": {"Status Code": 200}}, {"input_format": "delimited", "unweighted": True}]
)
def test_a_crawl_is_a_crawl_in_a_frame_too(read, keywords):
    path = ROOT / "tests" / "fixtures" / "readers" / "site.csv"
    assert fingerprint(read(path), **keywords) == fingerprint(path, **keywords)


def test_a_frame_is_told_how_it_was_read():
    frame = pd.DataFrame({"cited": [1, 2], "citing": [2, 3], "trips": [4, 5], "open": [True, False]})
    (note,) = findable.audit(frame).notes
    assert 'from "citing" to "cited"' in note
    assert 'a file would be weighted by "trips", as a frame is with `weighted=True`' in note
    assert fingerprint(frame, where={"open": True}, weight="trips") == fingerprint([(2, 1, 4)])


def test_dates_are_filtered_as_in_parquet(tmp_path):
    frame = pd.DataFrame({"from": [1, 2], "to": [2, 3], "on": pd.to_datetime(["2024-01-31", "2024-02-01"])})
    frame.to_parquet(tmp_path / "g.parquet")
    for graph in (frame, tmp_path / "g.parquet"):
        assert fingerprint(graph, where={"on": "2024-01-31"}) == fingerprint([(1, 2)])


def test_rows_without_an_end_may_be_skipped():
    frame = pd.DataFrame({"source": [1, 2, 3], "target": pd.array([2, None, 1], "Int64")})
    for holder in (frame, frame.astype(float), pl.from_pandas(frame), pa.table(frame)):
        assert fingerprint(holder, skip_bad_rows=True) == fingerprint([(1, 2), (3, 1)])


def test_integers_beside_text_are_one_node():
    frame = pd.DataFrame({"source": [1, 2], "target": ["2", "x"]})
    assert {row.node for row in findable.audit(frame).nodes} == {1, 2, "x"}


def test_floats_that_are_too_large_for_ids_bring_a_note():
    frame = pd.DataFrame({"source": [float((1 << 53) + 1)], "target": [1.0]})
    result = findable.audit(frame)
    assert {row.node for row in result.nodes} == {1 << 53, 1}
    assert "too large to be exact" in result.notes[-1]


def test_a_key_in_the_index_is_no_end():
    frame = pd.DataFrame({"buyer": [1, 2, 0], "seller": [2, 0, 1]}).rename_axis("sale")
    right = fingerprint([(1, 2), (2, 0), (0, 1)])
    assert fingerprint(frame) == fingerprint(frame, columns=(1, 2)) == right


@pytest.mark.parametrize("suffix", ["csv", "parquet", "xlsx"])
def test_a_table_of_nodes_is_one_table_in_every_form(karate, suffix, tmp_path):
    frame = pd.DataFrame({"users": [2, 3, 4], "node": [0, 1, 33], "visits": [1.125, 950, 2.5]})
    path = tmp_path / f"visits.{suffix}"
    getattr(frame, "to_" + suffix.replace("xlsx", "excel"))(path, index=False)
    for table in (path, frame, frame.set_index("node"), pl.from_pandas(frame)):
        for column in (None, "users"):
            right = findable.audit(karate, start_weights=frame.set_index("node")[column or "visits"])
            assert findable.audit(karate, start_weights=table, start_column=column) == right
        assert [source.node for source in findable.evaluate(karate, table).sources] == [0, 1, 33]
