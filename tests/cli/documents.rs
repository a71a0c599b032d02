//! The commands in the documents run, and print what the documents say.

use crate::workspace::Workspace;

/// Runs each `$` line of the `console` blocks. The lines that follow it must be among its output,
/// in order; `...` stands for lines left out.
fn follow(document: &str) {
    let workspace = Workspace::new();
    let blocks = document.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
    let exchanges: Vec<String> =
        blocks.flat_map(|block| block.split("\n$ ").skip(1)).map(|text| text.replace("\\\n", "")).collect();
    assert!(!exchanges.is_empty());
    for exchange in exchanges {
        let mut lines = exchange.lines();
        let command = lines.next().unwrap().replace("cargo run --release --", "findable");
        let output = workspace.shell(&format!("exec 2>&1; {command}")).succeeded().stdout;
        let mut printed = output.lines();
        for line in lines.filter(|line| *line != "...") {
            assert!(
                printed.any(|printed| agrees(printed, line)),
                "`{command}` did not print\n{line}\nbut\n{output}"
            );
        }
    }
}

/// The words must be the same. Numbers may be 3% off, as estimates are when sampling is tuned.
fn agrees(printed: &str, documented: &str) -> bool {
    let number = |word: &str| word.trim_end_matches(['%', '.', ',', ':']).parse::<f64>().ok();
    let is_close = |a, b| number(a).zip(number(b)).is_some_and(|(a, b)| (a - b).abs() <= 0.03 * b.abs());
    let printed = printed.split_whitespace();
    let documented = documented.split_whitespace();
    printed.clone().count() == documented.clone().count()
        && printed.zip(documented).all(|(a, b)| a == b || is_close(a, b))
}

#[test]
fn the_readme_is_true() {
    follow(include_str!("../../README.md"));
}

#[test]
fn the_walkthroughs_are_true() {
    follow(include_str!("../../docs/walkthroughs.md"));
}

#[test]
fn the_page_on_plans_is_true() {
    follow(include_str!("../../docs/plans.md"));
}

#[test]
fn the_page_on_batches_is_true() {
    follow(include_str!("../../docs/batches.md"));
}

#[test]
fn the_page_on_cascades_is_true() {
    follow(include_str!("../../docs/cascades.md"));
}
