//! Node lists and node tables, as other tools export them.

use crate::workspace::{Workspace, essence};

#[test]
fn a_column_is_named_by_its_heading_or_its_number() {
    let workspace = Workspace::new();
    workspace.write("edges.csv", "a,b\nb,c\nc,a\nc,b\n");
    workspace.write("both.csv", "node,March,April\na,1,4\nb,2,1\nc,3,2\n");
    workspace.write("march.csv", "a,1\nb,2\nc,3\n");
    workspace.write("april.csv", "a,4\nb,1\nc,2\n");
    let job = "optimize edges.csv --budget 3 --method dp";
    let plain = workspace.json(&format!("{job} --start-weights march.csv --costs april.csv"));
    let both = format!("{job} --start-weights both.csv --costs both.csv");
    assert_eq!(
        essence(&workspace.json(&format!("{both} --start-column march --cost-column 3"))),
        essence(&plain)
    );
    workspace.run(&both).failed(2, &["--start-column: \"March\", \"April\""]);
    workspace.run(&format!("{both} --start-column 2")).failed(2, &["--cost-column"]);
    workspace.run(&format!("{both} --start-column May")).failed(2, &["\"May\" names no column"]);

    let jobs = "graph = 'edges.csv'\nmethod = 'dp'\nstart-weights = 'both.csv'\nstart-column = 2\n\
        costs = 'both.csv'\ncost-column = 'April'\n[[job]]\nname = 'paid'\nbudget = 3\n[[job]]\nk = 1\n";
    workspace.write("jobs.toml", jobs);
    workspace.run("batch jobs.toml -o results").succeeded();
    assert_eq!(essence(&workspace.read_json("results/paid.json")), essence(&plain));
}

/// A crawl of four pages, in which `/old/` redirects to `/shop/delta/`.
fn site() -> Workspace {
    let workspace = Workspace::new();
    let links = [
        ("", "shop/"),
        ("", "blog/"),
        ("shop/", ""),
        ("shop/", "shop/delta/"),
        ("blog/", "old/"),
        ("shop/delta/", ""),
    ];
    let row = |kind, (from, to)| format!("{kind},https://k.example/{from},https://k.example/{to}\n");
    let rows =
        links.map(|link| row("Hyperlink", link)).concat() + &row("HTTP Redirect", ("old/", "shop/delta/"));
    workspace.write("site.csv", &format!("Type,Source,Destination\n{rows}"));
    workspace
}

#[test]
fn analytics_exports_give_the_weights_of_their_clean_twin() {
    let workspace = site();
    let job = "optimize site.csv -k 2 --method dp --start-weights";
    workspace.write(
        "clean.csv",
        "https://k.example/,7000\nhttps://k.example/blog/,950\nhttps://k.example/shop/delta/,50\n",
    );
    let clean = workspace.json(&format!("{job} clean.csv"));
    let exports = [
        "# ---\n# Landing page\n\nLanding page,Sessions,Users\n/,\"7,000\",9\n/gone,2000,9\n/blog,950,8\n(not set),70,7\n\
            /shop/delta,50,6\n\n# Start date: 20250101\nNth day,Sessions\n0000,5\n",
        "Top pages,Clicks,Impressions,CTR\nhttps://k.example/?utm_source=x,7000,9,1%\nhttps://k.example/gone,2000,9,1%\n\
            https://k.example/blog/#wind,900,9,1%\nhttp://www.k.example/blog,50,9,1%\nhttps://k.example/old/,50,9,1%\n",
        "Hostname,Page path,Views\nk.example,/,7000\nlocalhost,/,2000\nk.example,/blog/,950\nk.example,/old,50\n",
    ];
    for export in exports {
        workspace.write("export.csv", export);
        let run = workspace.run(&format!("{job} export.csv -o picks.json")).succeeded();
        assert_eq!(essence(&workspace.read_json("picks.json")), essence(&clean), "{export}");
        assert!(run.stderr.contains("20.0% of the weight matched no node"), "{run:?}");
    }
}

#[test]
fn every_place_that_names_a_page_takes_its_path() {
    let workspace = site();
    let blog = "https://k.example/blog/";
    let delta = "https://k.example/shop/delta/";
    workspace.write("path.txt", "/blog\n");
    workspace.write("whole.txt", blog);
    let picked = workspace.json("optimize site.csv -k 1 --target /shop --candidates path.txt");
    assert_eq!(picked["sources"][0]["node"], blog);
    assert_eq!(picked["problem"]["target"], "https://k.example/shop/");
    let scored = workspace.json("evaluate site.csv --target /shop --sources path.txt");
    assert_eq!(
        [&scored["after"], &scored["problem"]["target"]],
        [&picked["after"], &picked["problem"]["target"]]
    );
    let mut sets = workspace.json("cascades site.csv --sources path.txt whole.txt")["sets"].take();
    sets[0]["name"] = sets[1]["name"].clone();
    assert_eq!(sets[0], sets[1]);

    workspace.write("targets.csv", "Landing page,Sessions\n/old,5\n(not set),1\n");
    workspace.write("jobs.toml", "graph = 'site.csv'\nk = 1\ntargets = 'targets.csv'\n");
    workspace.run("batch jobs.toml -o results").succeeded();
    assert_eq!(workspace.column("results/summary.csv", "target"), [delta]);
}

#[test]
fn a_path_on_two_hosts_is_refused() {
    let workspace = site();
    workspace.write(
        "site.csv",
        &(workspace.read("site.csv") + "Hyperlink,https://help.k.example/,https://k.example/\n"),
    );
    workspace.write("visits.csv", "page,views\n/blog,1\n/,2\n");
    let both = ["\"https://k.example/\"", "\"https://help.k.example/\""];
    workspace.run("optimize site.csv -k 1 --target /").failed(2, &both);
    workspace
        .run("optimize site.csv -k 1 --start-weights visits.csv")
        .failed(2, &["line 3", both[0], both[1]]);
}

#[test]
fn unknown_nodes_in_a_list_are_counted_unless_all_are_unknown() {
    let workspace = site();
    workspace.write("some.txt", "/gone\n/blog\n/lost\n");
    workspace.write("known.txt", "/blog\n");
    workspace.write("none.txt", "/gone\n/lost\n");
    for flag in ["--keep", "--exclude", "--candidates"] {
        let job = format!("optimize site.csv -k 1 --method dp {flag}");
        let run = workspace.run(&format!("{job} some.txt -o picks.json")).succeeded();
        assert!(
            run.stderr.contains(&format!("{flag}: skipped 2 rows for unknown nodes, such as \"/gone\"")),
            "{run:?}"
        );
        assert_eq!(
            essence(&workspace.read_json("picks.json")),
            essence(&workspace.json(&format!("{job} known.txt")))
        );
        workspace.run(&format!("{job} none.txt")).failed(2, &["none.txt, line 1", "not in the graph"]);
    }
    workspace
        .run("evaluate site.csv --sources some.txt")
        .failed(2, &["some.txt, line 1", "not in the graph"]);
}

#[test]
fn a_node_of_graphml_also_goes_by_its_name() {
    let workspace = Workspace::new();
    let names = ["Tea", "Cup", "n0", "Twin", "Twin"].iter().enumerate();
    let nodes: String =
        names.map(|(id, name)| format!("<node id='n{id}'><data key='v'>{name}</data></node>")).collect();
    let edges: String =
        (0..5).map(|id| format!("<edge source='n{id}' target='n{}'/>", (id + 1) % 5)).collect();
    let key = "<key id='v' for='node' attr.name='name'/>";
    workspace.write("g.graphml", &format!("<graphml>{key}<graph>{nodes}{edges}</graph></graphml>"));
    workspace.write("by-name.csv", "node,visits\nTea,1\nn0,2\nn3,5\n");
    workspace.write("by-id.csv", "node,visits\nn0,3\nn3,5\n");
    workspace.run("build g.graphml -o store").succeeded();
    let job = "optimize store -k 1 --method dp";
    assert_eq!(
        essence(&workspace.json(&format!("{job} --target Cup --start-weights by-name.csv"))),
        essence(&workspace.json(&format!("{job} --target n1 --start-weights by-id.csv")))
    );
    workspace.run(&format!("{job} --target Twin")).failed(2, &["\"n3\" or \"n4\""]);
}
