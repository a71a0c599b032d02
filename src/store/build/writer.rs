//! A graph that a program gives piece by piece, by the rules that hold for the rows of a file.

use crate::error::{Error, Result};
use crate::files::{MAX_LABEL_BYTES, ReadOptions};
use crate::input::{EdgeSink, ReadSummary, read_frame};
use crate::resources::Resources;
use crate::table::{Cells, Frame};

/// How many edges are turned and mirrored at a time: few enough to stay in the cache.
const BATCH: usize = 2048;

/// Takes the nodes and edges of [`Store::build_with`](crate::Store::build_with), in any order.
///
/// Either every edge has a weight or none has. A weight of 0 drops the edge and keeps its nodes.
pub struct GraphWriter<'a> {
    sink: &'a mut dyn EdgeSink,
    options: &'a ReadOptions,
    resources: &'a Resources,
    summary: ReadSummary,
    /// Whether an edge of weight 0 leaves its nodes.
    pub(super) keeps_dropped_ends: bool,
    /// Known from the first edge on.
    weighted: Option<bool>,
    given: u64,
    dropped: u64,
    /// Numeric edges as they are to be stored, and their weights if they have any.
    edges: Vec<[u64; 2]>,
    weights: Vec<f64>,
}

impl GraphWriter<'_> {
    /// Adds a node, whether or not any edge names it.
    pub fn node(&mut self, label: &str) -> Result<()> {
        self.resources.check_cancelled()?;
        check_label(label, || "a node".into())?;
        self.sink.node(label)
    }

    /// Adds an edge from the first label to the second.
    pub fn edge(&mut self, mut ends: [&str; 2], weight: Option<f64>) -> Result<()> {
        self.resources.check_cancelled()?;
        let weight = self.admit(weight)?;
        ends.iter().try_for_each(|label| check_label(label, || format!("edge {}", self.given)))?;
        if weight == Some(0.0) {
            return self.drop_edge(ends);
        }
        if self.options.reverse {
            ends.reverse();
        }
        let [source, target] = ends;
        self.sink.edge(source, target, weight)?;
        if self.mirrors(source == target) { self.sink.edge(target, source, weight) } else { Ok(()) }
    }

    /// Like [`edge`](Self::edge), and much faster. A number is the same node as its decimal text.
    #[inline]
    pub fn numeric_edge(&mut self, mut ends: [u64; 2], weight: Option<f64>) -> Result<()> {
        let weight = self.admit(weight)?;
        if weight == Some(0.0) {
            return self.drop_edge(ends.map(|id| id.to_string()));
        }
        if self.options.reverse {
            ends.reverse();
        }
        let [source, target] = ends;
        self.edges.push([source, target]);
        self.weights.extend(weight);
        if self.mirrors(source == target) {
            self.edges.push([target, source]);
            self.weights.extend(weight);
        }
        if self.edges.len() >= BATCH { self.flush() } else { Ok(()) }
    }

    /// Adds the edges of a table, by the rules and the reading options for a file's table. Unasked, though,
    /// only a column with a weight's name is taken for the weights.
    ///
    /// The columns are chosen from `head`, which has the first 500 rows, or all. `batches` is then called on
    /// another thread with the positions of those that are needed, the source and the target first. It gives
    /// the whole table from its first row, as batches of those columns in that order.
    ///
    /// ```
    /// use findable::{BuildOptions, Cells, Frame, Resources, Store};
    ///
    /// let columns = vec![Cells::Integers(vec![1, 1]), Cells::Integers(vec![2, 3])];
    /// let head = Frame::new("citations", ["cited", "citing"], columns.clone());
    /// let store = Store::build_with(None, &BuildOptions::default(), &Resources::builder().build()?, |graph| {
    ///     graph.frame(head, move |needed| {
    ///         std::iter::once(Ok(needed.iter().map(|&column| columns[column].clone()).collect()))
    ///     })
    /// })?;
    /// assert_eq!((store.info().edges, store.info().dead_ends), (2, 1));
    /// # Ok::<(), findable::Error>(())
    /// ```
    pub fn frame<B: Iterator<Item = Result<Vec<Cells>>>>(
        &mut self,
        head: Frame,
        batches: impl FnOnce(&[usize]) -> B + Send + 'static,
    ) -> Result<()> {
        let summary = read_frame(head, batches, self.options, self.resources, self.sink)?;
        self.summary.notes.extend(summary.notes);
        self.summary.mirrored |= summary.mirrored;
        Ok(())
    }

    /// Adds a sentence to the store's [`notes`](crate::StoreInfo::notes).
    pub fn note(&mut self, text: &str) {
        self.summary.notes.push(text.into());
    }

    /// Counts an edge, and gives the weight that it is to have.
    #[inline]
    fn admit(&mut self, weight: Option<f64>) -> Result<Option<f64>> {
        self.given += 1;
        let weight = weight.filter(|_| self.options.weighted != Some(false));
        let weighted = *self.weighted.get_or_insert(weight.is_some());
        let all_or_none = "give a weight to every edge or to none";
        let (cause, remedy) = match weight {
            None if weighted => ("has no weight".into(), all_or_none),
            Some(_) if !weighted => ("has a weight, and the first has none".into(), all_or_none),
            Some(weight) if !(0.0..=f64::MAX).contains(&weight) => {
                (format!("has the weight {weight}"), "give finite weights of 0 or more")
            }
            _ => return Ok(weight),
        };
        Err(Error::invalid(format!("edge {} {cause}", self.given), remedy))
    }

    #[inline]
    fn mirrors(&mut self, is_loop: bool) -> bool {
        let mirrors = self.options.directed == Some(false) && !is_loop;
        self.summary.mirrored |= mirrors;
        mirrors
    }

    fn drop_edge(&mut self, ends: [impl AsRef<str>; 2]) -> Result<()> {
        self.dropped += 1;
        if !self.keeps_dropped_ends {
            return self.resources.check_cancelled();
        }
        ends.iter().try_for_each(|label| self.node(label.as_ref()))
    }

    fn flush(&mut self) -> Result<()> {
        self.resources.check_cancelled()?;
        self.sink.numeric_edges(&self.edges, (self.weighted == Some(true)).then_some(&self.weights))?;
        self.edges.clear();
        self.weights.clear();
        Ok(())
    }
}

fn check_label(label: &str, owner: impl FnOnce() -> String) -> Result<()> {
    if (1..=MAX_LABEL_BYTES).contains(&label.len()) {
        return Ok(());
    }
    let cause =
        format!("{} has a label of {} bytes, where 1 to {MAX_LABEL_BYTES} are allowed", owner(), label.len());
    Err(Error::invalid(cause, "rename the node"))
}

impl GraphWriter<'_> {
    /// Puts what `write` gives into `sink`.
    pub(crate) fn feed(
        write: impl FnOnce(&mut GraphWriter<'_>) -> Result<()>,
        options: &ReadOptions,
        resources: &Resources,
        sink: &mut dyn EdgeSink,
    ) -> Result<ReadSummary> {
        let _stage = resources.stage("reading", None);
        let mut writer = GraphWriter {
            sink,
            options,
            resources,
            summary: ReadSummary::default(),
            keeps_dropped_ends: true,
            weighted: options.weighted,
            given: 0,
            dropped: 0,
            edges: Vec::new(),
            weights: Vec::new(),
        };
        write(&mut writer)?;
        writer.flush()?;
        if writer.dropped > 0 {
            let note = format!("edges dropped for a weight of 0: {}", writer.dropped);
            resources.note(&note);
            writer.note(&note);
        }
        Ok(writer.summary)
    }
}
