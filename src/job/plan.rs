//! One plan for many targets, with or without a checkpoint.

use super::optimize::with_journal;
use crate::error::Result;
use crate::plan::{Plan, PlanOptions, Planner};
use crate::resources::Resources;
use crate::store::Store;

/// Chooses links for all targets together, under caps for each source, each target and the whole.
///
/// ```
/// use findable::{BuildOptions, PlanOptions, Resources, Store, Targets, plan};
///
/// let resources = Resources::builder().build()?;
/// let folder = tempfile::tempdir()?;
/// let links = [("home", "tea"), ("tea", "home"), ("sencha", "tea")];
/// let store = Store::build_from_edges(links, &folder, &BuildOptions::default(), &resources)?;
///
/// let plan = plan(&store, &PlanOptions::new(Targets::LeastFound(1)), &resources)?;
/// plan.for_each_target(|target| {
///     assert!(target.node == "sencha" && target.before == 0.0 && target.after > 0.0);
///     Ok(())
/// })?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Caps that would let new links take all of a source's clicks are refused before any work is done. So
/// are more targets and links than fit the memory limit, and a checkpoint that another job left.
pub fn plan(store: &Store, options: &PlanOptions, resources: &Resources) -> Result<Plan> {
    let planner = Planner::prepare(store, options, resources)?;
    with_journal(options.checkpoint.as_deref(), planner.identity(), resources, |journal| planner.run(journal))
}
