//! Asks the paper's oracle for the marginal gains of some nodes over the empty set, and times it.
//!
//! ```text
//! echo '{"nodes": ["7", "12"], "method": "refine", "walks": 100, "depth": 2, "link_weight": 10}' |
//!     cargo run --release --example oracle_call -- graph.store
//! ```
//!
//! Each line of standard input is a question, and each line of output its answer. The experiments in
//! `tools/` run on it.

use std::error::Error;
use std::time::Instant;
use std::{env, io};

use findable::{Method, NodeList, Objective, Problem, Resources, Store, Strategy, marginal_gains};
use serde::Deserialize;
use serde_json::json;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Question {
    nodes: Vec<String>,
    method: Method,
    objective: Option<Goal>,
    steps: Option<u32>,
    link_weight: Option<f64>,
    walks: Option<u64>,
    depth: Option<u32>,
    seed: Option<u64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Goal {
    Ap,
    Ht,
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = env::args().skip(1);
    let store = Store::open(arguments.next().ok_or("usage: oracle_call STORE [MEMORY] < questions")?)?;
    let resources = match arguments.next() {
        Some(size) => Resources::builder().memory(size.parse::<bytesize::ByteSize>()?.as_u64()),
        None => Resources::builder(),
    };
    let resources = resources.build()?;
    let no_links = NodeList::Labels(Vec::new());

    for line in io::stdin().lines() {
        let question: Question = serde_json::from_str(&line?)?;
        let mut problem = Problem::default();
        problem.steps = question.steps.unwrap_or(problem.steps);
        problem.link_weight = question.link_weight.unwrap_or(problem.link_weight);
        if let Some(Goal::Ht) = question.objective {
            problem.objective = Objective::HittingTime;
        }
        let mut strategy = Strategy::from(question.method);
        (strategy.walks, strategy.depth) = (question.walks, question.depth);
        strategy.seed = question.seed.unwrap_or(strategy.seed);

        let began = Instant::now();
        let gains = marginal_gains(&store, &problem, &question.nodes, &no_links, &strategy, &resources)?;
        println!("{}", json!({ "seconds": began.elapsed().as_secs_f64(), "gains": gains }));
    }
    Ok(())
}
