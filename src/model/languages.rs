//! On a site with several languages, a page is related only to pages of its own, or of none.

use bytemuck::Pod;

use crate::error::Result;
use crate::problem::Instance;
use crate::resources::{Column, Resources, pieces};
use crate::site::Language;
use crate::store::{Node, Store, wide};

/// The languages that are read at a time.
const PIECE: usize = 1 << 14;

/// Each node's language. There are none unless they keep some pages apart.
pub(crate) struct Languages(Column<u32>);

impl Languages {
    pub(crate) fn of(store: &Store, resources: &Resources) -> Result<Option<Self>> {
        let Some(section) = store.languages() else { return Ok(None) };
        let mut column = Column::new(resources, store.nodes())?;
        for nodes in pieces(0..store.nodes(), PIECE) {
            column.write(nodes.start, &section.map(resources, wide(&nodes))?)?;
        }
        Ok(Some(Self(column)))
    }

    /// A test of whether a source may link to the target at a place in `targets`. Both ascend.
    pub(crate) fn matcher(
        &self,
        targets: &[Node],
    ) -> Result<impl FnMut(Node, usize) -> Result<bool> + use<'_>> {
        let wanted = self.0.gather(targets, |node| node.index())?;
        let mut sources = self.0.cursor();
        Ok(move |source: Node, place: usize| {
            Ok(Language(sources.get(source.index())?).goes_with(Language(wanted[place])))
        })
    }

    /// Clears the values of the nodes in another language than the target. One that has none is in
    /// those of the nodes that it is like.
    pub(super) fn clear_foreign<T: Pod>(&self, instance: &Instance, values: &mut Column<T>) -> Result<()> {
        let declared = |nodes: &[Node]| -> Result<Vec<Language>> {
            let all = self.0.gather(nodes, |node| node.index())?;
            Ok(all.into_iter().map(Language).filter(|&language| language != Language::NONE).collect())
        };
        let mut wanted = declared(instance.target.as_slice())?;
        if let Some(draft) = instance.draft.as_ref().filter(|draft| draft.language != Language::NONE) {
            wanted.push(draft.language);
        }
        if wanted.is_empty() {
            wanted = declared(&instance.like)?;
            wanted.sort_unstable();
            wanted.dedup();
        }
        if wanted.is_empty() {
            return Ok(());
        }
        let mut buffer = Vec::new();
        values.edit(|first, values| {
            let languages = self.0.view(first..first + values.len(), &mut buffer)?;
            for (value, &own) in values.iter_mut().zip(languages) {
                if !wanted.iter().any(|language| language.goes_with(Language(own))) {
                    *value = T::zeroed();
                }
            }
            Ok(())
        })
    }
}
