//! What `--dry-run` prints.

use bytesize::ByteSize;
use serde_json::json;

use super::{CsvRows, Format, Sink, table, write_json};
use crate::error::Result;
use crate::resources::Resources;
use crate::select::Footprint;

/// What a job would use.
pub(crate) struct DryRun<'a> {
    pub footprint: &'a Footprint,
    /// The size of the store, for a job that writes one.
    pub store_bytes: Option<u64>,
    pub resources: &'a Resources,
}

impl DryRun<'_> {
    pub(crate) fn write(&self, format: Format, sink: &mut Sink) -> Result<()> {
        match format {
            Format::Table => self.write_table(sink),
            Format::Csv => self.write_csv(sink),
            Format::Json => self.write_json(sink),
        }
    }

    fn write_table(&self, sink: &mut Sink) -> Result<()> {
        let size = |bytes| format!("{:>10}", ByteSize(bytes).to_string());
        let mut facts = vec![("memory limit".into(), size(self.resources.memory_limit()))];
        for line in &self.footprint.memory {
            let place = if line.in_memory { "in memory" } else { "on disk" };
            let at_most = if line.is_at_most { ", at most" } else { "" };
            facts.push((format!("  {}", line.name), format!("{}  {place}{at_most}", size(line.bytes))));
        }
        let folder = self.resources.temp_dir().display();
        let Footprint { least_scratch_bytes: least, scratch_bytes: most, .. } = *self.footprint;
        let range =
            if least < most { format!(", at most; at least {}", ByteSize(least)) } else { String::new() };
        facts.push(("scratch disk".into(), format!("{}  in {folder}{range}", size(most))));
        facts.extend(self.store_bytes.map(|bytes| ("store".into(), size(bytes))));
        facts.push(("threads".into(), format!("{:>10}", self.resources.threads())));
        table::write_facts(&facts, sink)
    }

    fn write_csv(&self, sink: &mut Sink) -> Result<()> {
        let mut rows = CsvRows::new(sink, &["name", "bytes", "place"])?;
        let lines = self.footprint.memory.iter().map(|line| (line.name, line.bytes, line.in_memory));
        let all = [("memory limit", self.resources.memory_limit(), true)]
            .into_iter()
            .chain(lines)
            .chain([("scratch disk", self.footprint.scratch_bytes, false)])
            .chain(self.store_bytes.map(|bytes| ("store", bytes, false)));
        for (name, bytes, in_memory) in all {
            rows.end_row(&[name, &bytes.to_string(), if in_memory { "memory" } else { "disk" }])?;
        }
        rows.finish()
    }

    fn write_json(&self, sink: &mut Sink) -> Result<()> {
        let lines = self.footprint.memory.iter();
        let lines =
            lines.map(|line| json!({ "name": line.name, "bytes": line.bytes, "in_memory": line.in_memory, "at_most": line.is_at_most }));
        let plan = json!({
            "memory_limit_bytes": self.resources.memory_limit(),
            "memory": lines.collect::<Vec<_>>(),
            "scratch_bytes": self.footprint.scratch_bytes,
            "least_scratch_bytes": self.footprint.least_scratch_bytes,
            "temp_dir": self.resources.temp_dir().to_string_lossy(),
            "store_bytes": self.store_bytes,
            "threads": self.resources.threads(),
        });
        write_json(&plan, sink)
    }
}
