"""A folder of pages is a graph, with the keywords that the command has as flags."""

import pytest

import findable


def test_a_folder_of_pages_is_audited_and_planned_for(tmp_path):
    home = '<a href="https://shop.example/tea">Tea</a>'
    for name, text in {"index": home, "tea": '<a href="/">Home</a>', "cups": home, "author": home}.items():
        (tmp_path / f"{name}.html").write_text(text)
    keywords = {"base_url": "https://shop.example/", "exclude_targets_matching": "/author*"}
    audit = findable.audit(tmp_path, all=True, **keywords)
    assert {node.node: node.in_links for node in audit.nodes} == {
        "/cups.html": 0,
        "/index.html": 1,
        "/tea.html": 3,
    }
    plan = findable.plan(tmp_path, least_found=1, **keywords)
    assert [target.node for target in plan.targets] == ["/cups.html"]


def test_a_patch_makes_the_links_and_needs_the_folder(tmp_path):
    site = tmp_path / "notes"
    site.mkdir()
    notes = {
        "Home": "[[Tea]] [[Post]]",
        "Tea": "Green tea wants cool water, so let copper kettles rest. [[Home]]",
        "Post": "Parcels arrive within a week. [[Home]]",
        "Copper kettles": "Copper kettles boil water for tea. [[Home]]",
    }
    for name, text in notes.items():
        (site / f"{name}.md").write_text(text)
    findable.plan(site, least_found=1, patch=tmp_path / "plan.diff", quiet=True)
    solution = findable.optimize(site, 3, target="/Copper kettles", patch=tmp_path / "picks.diff", quiet=True)
    for name in ("plan.diff", "picks.diff"):
        assert "let [[Copper kettles|copper kettles]] rest" in (tmp_path / name).read_text()
    assert any("makes 1 link on 1 page" in note for note in solution.notes)
    with pytest.raises(findable.InputError, match="own folder"):
        findable.plan(findable.build(site), least_found=1, patch=tmp_path / "plan.diff")
