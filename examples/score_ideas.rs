//! Builds a store from edges in memory, scores a given set, and asks what further links would add.
//!
//!     cargo run --release --example score_ideas

use findable::{
    BuildOptions, Error, Method, NodeList, Problem, Resources, Store, Strategy, evaluate, marginal_gains,
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let resources = Resources::builder().build()?;
    let clicks = [
        ("home", "shop", 70.0),
        ("home", "blog", 30.0),
        ("blog", "home", 10.0),
        ("blog", "shop", 5.0),
        ("shop", "home", 20.0),
    ];
    let store = Store::build_from_edges(clicks, &folder, &BuildOptions::default(), &resources)?;

    let mut problem = Problem::default();
    problem.link_weight = 5.0;
    let ideas = NodeList::Labels(vec!["blog".into()]);
    let exact = Strategy::from(Method::Dp);
    let evaluation = evaluate(&store, &problem, Some(&ideas), &exact, &resources)?;
    println!("with a link from blog, {:.1}% of walks arrive", 100.0 * evaluation.after.ap);

    for page in ["home", "shop", "shpo"] {
        match marginal_gains(&store, &problem, &[page], &ideas, &exact, &resources) {
            Ok(gains) => println!("a link from {page} would add {:.1} points", 100.0 * gains[0]),
            Err(Error::UnknownNode { label, nearest, .. }) => {
                println!("there is no {label}; perhaps {nearest:?}")
            }
            Err(other) => return Err(other.into()),
        }
    }
    Ok(())
}
