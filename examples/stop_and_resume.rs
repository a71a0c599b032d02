//! Follows a job's progress, cancels it part of the way, and resumes it from its checkpoint.
//!
//!     cargo run --release --example stop_and_resume

use std::time::Duration;

use findable::{
    Budget, BuildOptions, Cancel, Error, Event, OptimizeOptions, Problem, Resources, Store, optimize,
};

const NODES: u64 = 300_000;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let edges = (0..NODES).flat_map(|node| [(node, node / 7), (node, (31 * node + 17) % NODES)]);
    let resources = Resources::builder().build()?;
    let store =
        Store::build_from_edges(edges, folder.path().join("store"), &BuildOptions::default(), &resources)?;

    let mut options = OptimizeOptions::default();
    options.checkpoint = Some(folder.path().join("checkpoint"));
    let run = |cancel: Cancel| {
        let resources = Resources::builder().memory(64 << 20).cancel(cancel).on_event(show).build()?;
        optimize(&store, &Problem::default(), Budget::Count(50), &options, &resources)
    };

    let cancel = Cancel::default();
    let stopper = cancel.clone();
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_millis(200));
        stopper.cancel();
    });
    let solution = match run(cancel) {
        Err(Error::Cancelled) => run(Cancel::default())?,
        finished => finished?,
    };
    println!("{} links make {:.1}% of walks arrive", solution.sources.len(), 100.0 * solution.after.ap);
    Ok(())
}

fn show(event: Event) {
    match event {
        Event::Started { stage, .. } => eprintln!("{stage}..."),
        Event::Note { text, .. } => eprintln!("{text}"),
        _ => {}
    }
}
