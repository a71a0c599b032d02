"""A folder of pages is a graph, with the keywords that the command has as flags."""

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
