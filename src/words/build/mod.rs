//! Building a store together with its words.
//!
//! 1. While the graph is read, [`gather`] sets the pages' texts and the links' anchors aside. A [`table`]
//!    adds its own.
//! 2. Once the nodes are numbered, [`collate`] sorts all that by node.
//! 3. [`repeats`] finds the blocks, the parts of titles and the anchors that many pages share.
//! 4. [`write`](mod@write) stores each node's document without those, and then its terms.

mod collate;
mod gather;
mod groups;
mod languages;
mod recording;
mod repeats;
mod table;
mod write;

use std::cell::RefCell;
use std::path::Path;

use self::gather::Gathered;
use crate::error::{Error, Result};
use crate::input::NodeInput;
use crate::resources::Resources;
use crate::store::{BuildOptions, Feed, Store, WordsDraft, build_with_words};

/// Builds in `folder`, or else in scratch files.
pub(crate) fn build(
    folder: Option<&Path>,
    feed: Feed<'_>,
    options: &BuildOptions,
    resources: &Resources,
) -> Result<Store> {
    let table = table_of(options)?;
    let gathered = RefCell::new(Gathered::new(resources));
    let feed: Feed = Box::new(|sink| {
        let gathered = &mut gathered.borrow_mut();
        match table {
            Some(table) => table::feed_with(table, feed, gathered, resources, sink),
            None => feed(&mut gathered.tap(sink)),
        }
    });
    let add_words = |graph: &Store, draft: &mut WordsDraft<'_>| {
        let gathered = gathered.replace(Gathered::new(resources));
        // The pages of a site have at least the words of their addresses.
        if !gathered.has_text && graph.candidates().is_none() {
            return Ok(None);
        }
        let _stage = resources.stage("reading the words", None);
        let collated = collate::collate(gathered, graph, draft.has_numeric_labels, resources)?;
        let foreign_pages = languages::pages_in_other_languages(graph, resources)?;
        write::write(collated, foreign_pages, draft, resources).map(Some)
    };
    build_with_words(folder, feed, &add_words, options, resources)
}

/// A table that is not there is refused before the graph is read.
fn table_of(options: &BuildOptions) -> Result<Option<NodeInput<'_>>> {
    match (&options.reading.text, &options.text_frame) {
        (Some(_), Some(_)) => Err(Error::invalid("the text is given as a file and as a frame", "give one")),
        (Some(path), None) => {
            if path != Path::new("-") {
                path.metadata().map_err(Error::io("open", path))?;
            }
            Ok(Some(NodeInput::File(path)))
        }
        (None, frame) => Ok(frame.as_ref().map(NodeInput::Frame)),
    }
}
