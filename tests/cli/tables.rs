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
