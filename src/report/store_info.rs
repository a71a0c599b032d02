//! What `build` and `info` print about a store.

use bytesize::ByteSize;
use serde_json::json;

use super::text::grouped;
use super::{CsvRows, Format, Sink, table, write_json};
use crate::error::Result;
use crate::resources::Stats;
use crate::store::StoreInfo;

/// `build` is the work of the build that has just made the store, and has told its notes already.
pub(crate) fn write_store_info(
    info: &StoreInfo,
    build: Option<Stats>,
    format: Format,
    sink: &mut Sink,
) -> Result<()> {
    let counts = [
        ("nodes", info.nodes),
        ("edges", info.edges),
        ("dead_ends", info.dead_ends),
        ("self_loops", info.self_loops),
        ("intervals", info.intervals),
        ("format_version", info.format_version.into()),
    ];
    match format {
        Format::Json => {
            let mut fields = json!(info);
            if let Some(stats) = build {
                fields["stats"] = json!(stats);
            }
            write_json(&fields, sink)
        }
        Format::Csv => {
            let headings =
                [&counts.map(|(name, _)| name)[..], &["bytes", "weighted", "fingerprint"]].concat();
            let mut rows = CsvRows::new(sink, &headings)?;
            for count in counts.map(|(_, count)| count).into_iter().chain([info.bytes]) {
                rows.number(count as f64)?;
            }
            rows.end_row(&[&info.weighted.to_string(), &info.fingerprint])?;
            rows.finish()
        }
        Format::Table => {
            let mut facts = Vec::from(counts.map(|(name, count)| (name.replace('_', " "), grouped(count))));
            facts.insert(2, ("weighted".into(), if info.weighted { "yes" } else { "no" }.into()));
            facts.push(("size".into(), ByteSize(info.bytes).to_string()));
            facts.push(("fingerprint".into(), info.fingerprint.clone()));
            facts.extend(
                info.notes.iter().filter(|_| build.is_none()).map(|note| ("note".into(), note.clone())),
            );
            table::write_facts(&facts, sink)
        }
    }
}
