"""Words from a dict, a frame or a file, and the fields that say where a link goes."""

import networkx as nx
import pandas as pd
import polars as pl
import pytest

import findable

EDGES = [(0, 1), (0, 2), (0, 3), (1, 0), (2, 0), (3, 0)]
PAGES = {
    1: ("Box kite", "It has a frame of spruce spars, and lifts well in a strong wind."),
    2: ("Spars", "We cut them by hand. Spruce spars suit a box kite, and carbon a delta."),
    3: ("Opening hours", "The shop is open from nine to five."),
}
ROWS = [{"node": node, "title": title, "text": text} for node, (title, text) in PAGES.items()]
JOB = {"target": 1, "related": True, "quiet": True}


def test_every_form_of_text_gives_the_same_advice(tmp_path):
    frame = pd.DataFrame(ROWS)
    frame.to_csv(tmp_path / "text.csv", index=False)
    by_node = frame.set_index("node")
    for text in (PAGES, by_node.to_dict("index"), frame, by_node, pl.DataFrame(ROWS), tmp_path / "text.csv"):
        (source,) = findable.optimize(EDGES, 2, text=text, **JOB).sources
        assert (source.node, source.anchor) == (2, "box kite")
        assert source.excerpt == "Spruce spars suit a box kite, and carbon a delta."
        assert "Spruce" in source.shared_words
        assert source in {source}


def test_links_alone_and_a_draft(tmp_path):
    store = findable.build(EDGES, text=PAGES, quiet=True)
    by_links = findable.optimize(store, 2, related_by="links", **JOB)
    assert by_links == findable.optimize(EDGES, 2, **JOB)
    (tmp_path / "draft.txt").write_text("Delta\nCarbon spars make it light.")
    (source,) = findable.optimize(store, 1, related=True, about=tmp_path / "draft.txt").sources
    assert (source.node, source.anchor) == (2, "delta")
    with pytest.raises(findable.InputError, match="`text`"):
        findable.audit(store, text=PAGES)


def test_orphans_come_back_as_they_were_given():
    graph = nx.relabel_nodes(nx.DiGraph(EDGES), lambda node: ("page", node))
    text = {("page", node): words for node, words in PAGES.items()}
    text["page", 4] = ("Delta", "Its carbon frame bends in every gust.")
    text["page", 5] = ("Payments", "Checkout now settles invoices much faster.")
    plan = findable.plan(graph, least_found=2, text=text, quiet=True)
    assert (plan.links[0].source, plan.links[0].target) == (("page", 2), ("page", 4))
    assert [target.shortfall for target in plan.targets] == [None, "little-in-common"]
    assert findable.audit(EDGES, 1, text=PAGES | {"new": "A page."}, quiet=True).nodes[0].node == "new"


@pytest.mark.parametrize(
    ("text", "error"), [({9: "Tea"}, "matches no node"), ({1: 2.5}, "give a text"), (["Tea"], "give a path")]
)
def test_text_that_cannot_be_used_is_refused(text, error):
    with pytest.raises((findable.InputError, TypeError), match=error):
        findable.audit(EDGES, text=text)
