//! Tables and folders that would pass for edges, and are none as they stand.

use super::{check, least_resources, read, read_files, read_paths, read_with, refusal};
use crate::files::{InputFormat, ReadOptions};

fn lines(count: u64, line: impl Fn(u64) -> String) -> String {
    (0..count).map(|at| line(at) + "\n").collect()
}

/// Each set of the flags that other refusals suggest.
fn remedies() -> impl Iterator<Item = ReadOptions> {
    (0..4).map(|bits| ReadOptions {
        weighted: (bits & 1 != 0).then_some(false),
        skip_bad_rows: bits & 2 != 0,
        ..ReadOptions::default()
    })
}

#[test]
fn cells_that_are_lists_are_refused() {
    check(&[
        ("from,to\na,b@@c\nb,c\n", "!\"to\" are lists...b@@c"),
        ("from,to\na,b|c\nb,c\nc,a\n", "!lists"),
        ("id,cites\nW1,W7;W8\nW2,W9\n", "!lists"),
        ("from,to\n1,\"70, 80\"\n2,90\n", "!lists"),
        ("from,to\nhttps://s/a,https://s/b https://s/c\n", "!lists"),
        ("from,to\nTea,Cup|Pot\nMilk,Cow|Goat|Oat\nJam,Fig|Plum|Pear|Lime\n", "!lists"),
        ("from,to\na,\"['b', 'c']\"\nb,['c']\n", "!lists"),
        ("from\tto\na\t[]\nb\t[\"c\"]\n", "!lists"),
        ("from,to\n1,\"{7,8}\"\n2,{9}\n", "!lists"),
        ("from,to\n1,\"(2, 3)\"\n", "!lists"),
        ("from\tto\na\tc(\"x\", \"y\")\n", "!lists"),
        ("from,to\nAnn;Bob,1\nBob,2\nAnn,3\n", "!\"from\" are lists"),
        (
            "url,links_url,status\nhttps://s/,https://s/a@@https://s/b,200\nhttps://s/a,https://s/,200\n",
            "!lists",
        ),
    ]);
    let text = "from,to\na,b|c\nb,c\n";
    assert!(
        refusal(read_with(text, |options| options.columns = vec!["from".into(), "to".into()]))
            .contains("lists")
    );
    let as_it_is = read_with(text, |options| options.format = Some(InputFormat::Delimited));
    assert_eq!(as_it_is.unwrap().listing(), "a>b|c / b>c");
}

#[test]
fn labels_may_have_the_marks_of_a_list() {
    check(&[
        ("from,to\nHome,Tea | Shop\nHome,Cups | Shop\n", "Home>Cups | Shop / Home>Tea | Shop"),
        ("from,to\nParis,\"Paris, Texas\"\n", "Paris>Paris, Texas"),
        ("from,to\nNew,York\nYork,New York\n", "New>York / York>New York"),
        ("from;to\n[0, 1];[1, 1]\n", "[0, 1]>[1, 1]"),
        ("from,to\n1,Apollo 11\n2,[12]\n", "1>Apollo 11 / 2>[12]"),
        ("from,to\nhttps://s/,https://s/@@search\n", "https://s/>https://s/@@search"),
        ("from,to\nhttps://s/,https://f/?font=A|B\n", "https://s/>https://f/?font=A|B"),
    ]);
}

#[test]
fn columns_that_cannot_be_ends_are_refused() {
    let namespaces = lines(40, |at| format!("{}\t14\t{}", at / 8, 100 + at));
    let contacts = lines(9, |at| format!("{} {} {}", 1_385_982_020 + 20 * at, at % 3, (at + 1) % 3));
    check(&[
        (
            "pl_from\tpl_from_namespace\tpl_target_id\n1\t0\t7\n1\t0\t2\n2\t0\t9\n4\t2\t1\n",
            "!pl_from_namespace",
        ),
        ("1\t0\t7\n1\t0\t2\n2\t0\t9\n3\t0\t7\n4\t2\t1\n", "!column 2 has one value"),
        (&namespaces, "!column 2 has one value"),
        (
            "2025-01-01 10:00:00 URL:https://s/a [9/9]\n2025-01-01 10:00:01 URL:https://s/b [9/9]\n",
            "!dates or times",
        ),
        ("31/01/2025,ann,bob\n01/02/2025,cy,di\n", "!column 1 holds dates"),
        ("2025-01-01T10:00:00Z,ann\n2025-01-01T10:00:07Z,bob\n", "!column 1 holds dates"),
        (&contacts, "!column 1 holds dates"),
        ("0\texample.alpha\n1\texample.beta\n2\texample.gamma\n", "!list of nodes"),
        ("year,u,v\n2001,1,2\n2001,2,3\n", "1>2 / 2>3"),
        ("2025-01-01,2025-01-02,3\n", "2025-01-01>2025-01-02:3"),
    ]);
    // A list that is sorted by either end may start with a hub.
    for hub in [
        lines(40, |at| format!("0 {} {}", at + 1, 7 * at + 1)),
        lines(40, |at| format!("{} 0 {}", at + 1, 7 * at + 1)),
    ] {
        assert_eq!(read(hub).unwrap().edges.len(), 40);
    }
}

#[test]
fn a_log_is_refused() {
    let system = lines(30, |at| format!("Jan 1 10:00:{at:02} host cron started"));
    let server = lines(30, |at| {
        format!("10.0.0.{} - - [01/Jan/2025:10:00:{at:02} +0000] \"GET /{at}\" 200 512", at % 4)
    });
    for log in [system, server] {
        for options in remedies() {
            refusal(read_files(&[("log", log.as_bytes())], &options));
        }
    }
}

#[test]
fn rows_that_fit_only_if_cells_are_dropped_are_in_doubt() {
    check(&[
        ("New York Boston\nLos Angeles Denver\nBoston Denver\n", "!line 1...\"Boston\" is dropped"),
        ("New York San Jose\nLos Angeles Las Vegas\nSanta Fe El Paso\n", "!dropped"),
        ("ann bob friend\nbob cy foe\n", "ann>bob / bob>cy"),
    ]);
    let chosen = read_with("a,b\nb,c\nLi, A,c\n", |options| options.columns = vec!["1".into(), "2".into()]);
    assert!(chosen.unwrap().notes.contains("1 row with more cells"));
    for text in ["1\n2\n3\n", "from,to\na,b\nLi, A,c\nWu, B,c\n"] {
        let message = refusal(read_with(text, |options| options.skip_bad_rows = true));
        assert!(message.contains("most rows") && !message.contains("--skip-bad-rows"), "{message}");
    }
}

#[test]
fn words_for_a_missing_value_are_no_nodes() {
    check(&[
        (
            "\"\",\"from\",\"to\"\n\"1\",\"W1\",\"W2\"\n\"2\",\"W4\",NA\n",
            "!line 3...target is missing, as NA",
        ),
        ("\"from\",\"to\"\n\"ZA\",\"NA\"\n\"NA\",\"AO\"\n", "NA>AO / ZA>NA"),
        ("from,to\n1,2\nNULL,3\n", "!line 3...source is missing"),
        ("1 2\n2 3\n3 nan\n", "!line 3...target is missing"),
        ("from\tto\na\tb\nb\t\\N\n", "!line 3...target is missing"),
    ]);
    let doubtful = read("from,to\nZA,NA\nZA,AO\n").unwrap();
    assert!(doubtful.nodes.contains("NA") && doubtful.notes.contains("1 row with an end such as NA"));
    let skipped = read_with("from,to\n1,2\n2,NA\n", |options| options.skip_bad_rows = true);
    assert_eq!(skipped.unwrap().listing(), "1>2");
}

#[test]
fn files_that_disagree_are_named_whatever_the_flags() {
    let edges = &b"1,2\n2,3\n3,1\n"[..];
    let folders: [[(&str, &[u8]); 2]; 7] = [
        [("edges/part-0", edges), ("hosts/part-0", b"7,example.alpha\n2,example.beta\n")],
        [("edges/part-0", edges), ("vertices/part-0", b"7,1\n2,5\n")],
        [("edges.csv", edges), ("group-edges.csv", b"1,1\n3,1\n")],
        [("email-department-labels.txt", b"1,1\n3,1\n"), ("email.txt", edges)],
        [("edges.csv", edges), ("places.csv", b"1,48.1,11.6\n2,52.5,13.4\n")],
        [("edges.csv", b"source,target\nann,bob\n"), ("teams.csv", b"ann,1\nbob,2\n")],
        [("g.mtx", b"%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 5\n"), ("truth.txt", edges)],
    ];
    for folder in folders {
        for options in remedies() {
            let message = refusal(read_files(&folder, &options));
            assert!(
                folder.iter().all(|(name, _)| message.contains(name)) && !message.contains("--"),
                "{message}"
            );
        }
    }
}

#[test]
fn parts_and_files_that_are_named_need_not_agree() {
    let unweighted = ReadOptions { weighted: Some(false), ..ReadOptions::default() };
    let folders: [[(&str, &[u8]); 2]; 3] = [
        [("part-0", b"1 2\n"), ("part-1", b"2 3 5\n")],
        [("train.txt", b"1 2\n"), ("test.txt", b"2 3\n")],
        [("edges.csv", b"from,to\n1,2\n"), ("group-edges.csv", b"source,target,weight\n2,3,5\n")],
    ];
    for folder in folders {
        assert_eq!(read_files(&folder, &unweighted).unwrap().listing(), "1>2 / 2>3");
    }
    let folder = tempfile::tempdir().unwrap();
    let paths = ["edges.csv", "group-edges.csv"].map(|name| folder.path().join(name));
    paths.iter().zip(["1,2\n", "2,3\n"]).for_each(|(path, text)| std::fs::write(path, text).unwrap());
    let graph = read_paths(&paths, &ReadOptions::default(), &least_resources()).unwrap();
    assert!(graph.listing() == "1>2 / 2>3" && graph.notes.contains("named for \"group\""), "{graph:?}");
}
