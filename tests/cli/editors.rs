//! What an editor reads: titles, and each link in its sentence.

use std::fs;

use unicode_width::UnicodeWidthStr;

use crate::workspace::Workspace;

const SHOP: &str = "examples/shop/pages";
const CONTROLS: [char; 4] = ['\u{1b}', '\u{7}', '\u{9b}', '\u{202e}'];

/// A ring of nodes in `g.csv`, with their titles and bodies in `text.csv`. Nothing links to the first, the
/// target. Nodes on other topics make the words of these rare.
fn with_texts(nodes: &[[&str; 3]]) -> Workspace {
    let workspace = Workspace::new();
    let mut all: Vec<[String; 3]> = nodes.iter().map(|node| node.map(String::from)).collect();
    for other in 0..20 {
        let body = ["a", "b", "c", "d", "e", "f"].map(|letter| format!("{letter}x{other}")).join(" ");
        all.push([format!("other{other}"), format!("Topic{other}"), body]);
    }
    let mut edges = csv::Writer::from_path(workspace.path("g.csv")).unwrap();
    let mut texts = csv::Writer::from_path(workspace.path("text.csv")).unwrap();
    edges.write_record(["source", "target"]).unwrap();
    texts.write_record(["node", "title", "body"]).unwrap();
    for (place, node) in all.iter().enumerate() {
        edges.write_record([&node[0], &all.get(place + 1).unwrap_or(&all[1])[0]]).unwrap();
        texts.write_record(node).unwrap();
    }
    edges.flush().unwrap();
    texts.flush().unwrap();
    workspace
}

/// The page without the hints that let labels break.
fn read_page(workspace: &Workspace, name: &str) -> String {
    workspace.read(name).replace("<wbr>", "")
}

#[test]
fn the_shop_gets_its_links_in_their_sentences() {
    let workspace = Workspace::new();
    let command = format!("plan {SHOP} --least-found 3 --report plan.html");
    let table = workspace.run(&command).succeeded().stdout;
    assert!(table.contains("the same leaves become [[hojicha]], which"), "{table}");
    let page = read_page(&workspace, "plan.html");
    assert!(page.contains("the same leaves become <mark>hojicha</mark>, which"));
    assert!(page.contains("<bdi>Sencha</bdi></span> <small>/tea/sencha.html</small>"));
    assert!(page.contains("its words are like the target"));
    workspace.run(&format!("{command} -o links.csv")).succeeded();
    assert!(workspace.column("links.csv", "anchor").iter().all(|anchor| !anchor.is_empty()));
    for reason in workspace.column("links.csv", "reason") {
        assert!(reason.contains("words in common: ") && !reason.contains("directly"), "{reason}");
    }

    workspace.run(&format!("{command} --related-by links")).succeeded();
    let page = read_page(&workspace, "plan.html");
    assert!(page.contains("shares neighbours") && page.contains("Hojicha") && !page.contains("<mark>"));
}

#[test]
fn markup_formulas_and_escapes_in_the_words_stay_text() {
    let sentence = "=cmd|' /C calc'!A0 <img src=x onerror=alert(1)> \u{1b}[2J\u{9b}1m\u{202e} a box kite \
                    </blockquote><script>alert(2)</script> has spars, sails and a bridle";
    let workspace = with_texts(&[
        ["kite", "Box kite", "A box kite has spars, sails and a bridle, and flies in a strong wind."],
        ["javascript:alert(3)", "<script>alert(4)</script> \u{1b}]0;x\u{7}", sentence],
        [
            "https://kites.example/\"onclick=\"alert(5)",
            "=HYPERLINK(\"x\") <i>",
            "@SUM(A1) <u>spars</u> sails \u{1b}[31m and a bridle in a strong wind",
        ],
    ]);
    workspace.write("targets.txt", "kite\n");
    let jobs = "graph = 'g.csv'\ntext = 'text.csv'\nrelated = true\nk = 2\n\
                [[job]]\nname = 'a'\ntarget = 'kite'\n[[job]]\nname = 'b'\ntarget = 'javascript:alert(3)'\n";
    workspace.write("jobs.toml", jobs);
    workspace.run("batch jobs.toml -o out --report").succeeded();
    workspace.run("audit g.csv --text text.csv --all --report audit.html").succeeded();
    for (name, command) in
        [("plan", "plan --targets targets.txt"), ("picks", "optimize --target kite --related -k 2")]
    {
        let command = format!("{command} g.csv --text text.csv");
        let table = workspace.run(&format!("{command} --report {name}.html")).succeeded().stdout;
        assert!(table.contains("[[box kite]]") && table.contains("No words to link yet"), "{table}");
        let gist = workspace.run(&format!("{command} -o links.csv")).succeeded().stderr;
        let json = workspace.run(&format!("{command} --format json")).succeeded().stdout;
        assert!([table, gist, json].iter().all(|text| !text.contains(CONTROLS)));
        assert!(workspace.column("links.csv", "excerpt").iter().any(|cell| cell.starts_with("'=cmd")));
        for row in csv::Reader::from_path(workspace.path("links.csv")).unwrap().records() {
            assert!(row.unwrap().iter().all(|cell| !cell.starts_with(['=', '+', '-', '@'])));
        }
    }
    for name in ["plan.html", "picks.html", "audit.html", "out/a.html", "out/b.html", "out/index.html"] {
        let page = read_page(&workspace, name);
        assert!(page.contains("&#60;script&#62;alert(4)") && !page.contains(CONTROLS), "{page}");
        for markup in ["<script", "<img", "<i>", "<u>", "\"onclick", "href=\"javascript"] {
            assert!(!page.contains(markup), "{markup} in {page}");
        }
    }
}

#[test]
fn a_plan_fits_100_columns_whatever_its_labels_and_sentences() {
    let target = format!("https://kites.example/{}", "凧".repeat(200));
    let source = format!("https://kites.example/{}end", "long/".repeat(200));
    let wide = "日本語の長い文章".repeat(20);
    let sentence = format!("{wide} box kite spars sails bridle {wide}");
    let closest = format!("spars sails bridle strong wind {}", "凧".repeat(300));
    let workspace = with_texts(&[
        [&target, "Box kite", "A box kite has spars, sails and a bridle, and flies in a strong wind."],
        [&source, "Workshop", &sentence],
        [&"\u{2764}\u{fe0f}".repeat(90), "Wind", &closest],
    ]);
    for flags in ["", "--related-by links"] {
        let table =
            workspace.run(&format!("plan g.csv --text text.csv --least-found 1 {flags}")).succeeded().stdout;
        assert!(table.lines().all(|line| line.width() <= 100), "{table}");
        assert!(
            table.contains("long/end\n") && table.contains("[[box kite]]") == flags.is_empty(),
            "{table}"
        );
    }
}

#[test]
fn targets_that_get_fewer_links_are_named_with_the_cause() {
    let workspace = with_texts(&[
        ["kite", "Box kite", "Spars, sails, bridle, tail, string, wind."],
        ["workshop", "Workshop", "We mend the spars and sails of a box kite."],
        ["soup", "Soup", "Lentils, carrots, onions, cumin, stock, lemon."],
    ]);
    workspace.write("targets.txt", "kite\nsoup\n");
    let command = "plan g.csv --text text.csv --targets targets.txt";
    let table = workspace.run(&format!("{command} --report plan.html")).succeeded().stdout;
    let gist = workspace.run(&format!("{command} -o plan.json")).succeeded().stderr;
    let summary = workspace.read_json("plan.json")["summary"].to_string();
    for (cause, target) in [
        ("1 target gets no link, because no source has enough words in common:", "soup"),
        ("1 target gets fewer than 5 links, because too few sources have enough words in common:", "kite"),
    ] {
        assert!(table.contains(&format!("{cause}\n  {target}")), "{table}");
        assert!([&gist, &summary].iter().all(|text| text.contains(&format!("{cause} {target}."))), "{gist}");
        assert!(workspace.read("plan.html").contains(cause));
    }
}

#[test]
fn a_batch_keeps_its_marks_when_repeated_and_follows_a_changed_title() {
    let workspace = Workspace::new();
    let jobs = "k = 2\ntarget = '/tea/hojicha.html'\n[[job]]\nname = 'words'\nrelated = true\n[[job]]\nname = 'plain'\n";
    workspace.write("jobs.toml", &format!("graph = '{SHOP}'\n{jobs}"));
    let run = || workspace.run("batch jobs.toml -o out --report").succeeded().stderr;
    run();
    fs::remove_file(workspace.path("out/words.html")).unwrap();
    assert!(run().contains("2 skipped"));
    for name in ["out/words.html", "out/index.html"] {
        let page = workspace.read(name);
        assert!(page.contains("<mark>hojicha</mark>") && page.contains("pointing to “Hojicha”"), "{page}");
    }
    let target = format!("{SHOP}/tea/hojicha.html");
    workspace.write(&target, &workspace.read(&target).replace("Hojicha", "Houjicha"));
    run();
    assert!(workspace.read("out/plain.html").contains("pointing to “Houjicha”"));
}
