//! The names of a Pajek network's vertices, on disk if need be, and made distinct.

use std::fmt::Write;

use bytemuck::{Pod, Zeroable};

use crate::error::Result;
use crate::files::{Notes, Place, check_label, room_to_sort, shown};
use crate::input::edges::check_declared_size;
use crate::resources::sort::TextSorter;
use crate::resources::{Column, Resources, Spool};

pub(super) struct Names {
    resources: Resources,
    /// The memory for each of the three tables.
    share: usize,
    /// Where each name is in `text`. A vertex without one goes by its number.
    spans: Column<NameSpan>,
    text: Spool<u8>,
    named: u64,
    bytes: Vec<u8>,
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct NameSpan {
    start: u64,
    len: u64,
}

impl Names {
    pub(super) fn new(resources: &Resources, nodes: u64) -> Result<Self> {
        let share = room_to_sort(resources) / 3;
        let spans = Column::within(resources, nodes as usize, share)?;
        let text = Spool::new(resources, share)?;
        Ok(Self { resources: resources.clone(), share, spans, text, named: 0, bytes: Vec::new() })
    }

    pub(super) fn set(&mut self, id: u64, name: &str) -> Result<()> {
        self.named += 1;
        self.spans.write(id as usize - 1, &[NameSpan { start: self.text.len(), len: name.len() as u64 }])?;
        self.text.extend(name.as_bytes())
    }

    pub(super) fn get(&mut self, id: u64, name: &mut String) -> Result<()> {
        let NameSpan { start, len } =
            if self.named > 0 { self.spans.get(id as usize - 1)? } else { NameSpan::default() };
        name.clear();
        if len == 0 {
            let _ = write!(name, "{id}");
        } else {
            self.bytes.resize(len as usize, 0);
            self.text.read(start, &mut self.bytes)?;
            name.push_str(&String::from_utf8_lossy(&self.bytes));
        }
        Ok(())
    }

    /// Adds its number to the name of each vertex that shares it, as they are different nodes.
    pub(super) fn settle(&mut self, file: Place<'_>, notes: &mut Notes) -> Result<()> {
        let nodes = self.spans.len() as u64;
        let mut name = String::new();
        let mut may_clash = self.named > 0;
        while may_clash {
            may_clash = false;
            check_declared_size(file, nodes, Some(self.named))?;
            let mut sorter = TextSorter::new(&self.resources, self.share)?;
            for id in 1..=nodes {
                self.get(id, &mut name)?;
                sorter.push(&[name.as_bytes(), &[0], &id.to_le_bytes()].concat())?;
            }
            let mut sorted = sorter.finish()?;
            let mut unchanged = None;
            name.clear();
            while let Some((record, id)) = sorted.next()?.and_then(<[u8]>::split_last_chunk) {
                let id = u64::from_le_bytes(*id);
                let own = String::from_utf8_lossy(&record[..record.len() - 1]);
                if own != name {
                    name = own.into();
                    unchanged = Some(id);
                    continue;
                }
                may_clash = true;
                for id in unchanged.take().into_iter().chain([id]) {
                    let distinct = format!("{name} #{id}");
                    check_label(file, &distinct, "name")?;
                    self.set(id, &distinct)?;
                    notes.count_with("given the vertex number after a name that is shared", || {
                        Some(shown(&distinct))
                    });
                }
            }
        }
        Ok(())
    }
}
