//! Picks three pages of the example shop that should link to its gift sampler.
//!
//!     cargo run --release --example place_links

use findable::{Budget, BuildOptions, OptimizeOptions, Problem, Resources, Store, optimize};

fn main() -> findable::Result<()> {
    let resources = Resources::builder().memory(64 << 20).build()?;
    let links = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/shop/links.tsv");
    let store = Store::temporary(&[links], &BuildOptions::default(), &resources)?;

    let problem = Problem::new().target("/gifts/sampler").related().leave(0.3);
    let solution = optimize(&store, &problem, Budget::Count(3), &OptimizeOptions::default(), &resources)?;

    for source in &solution.sources {
        println!("link from {}", source.node);
    }
    println!(
        "visits that arrive: {:.1}% before, {:.1}% after",
        100.0 * solution.before.ap,
        100.0 * solution.after.ap
    );
    println!("at least {}% of the best possible gain", (100.0 * solution.certified_share()).floor());
    Ok(())
}
