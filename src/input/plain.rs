//! White-space separated edge lists, node lists and node tables, plain or gzip.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use super::{EdgeSink, ReadOptions, ReadSummary};
use crate::error::{Error, Result};
use crate::resources::{MIB, Resources};

pub(crate) const MAX_NODES: u64 = 1 << 31;
pub(crate) const MAX_LABEL_BYTES: usize = 16 << 10;

/// The memory that a sink must leave free for [`read_edges`].
pub(crate) fn read_memory(resources: &Resources) -> usize {
    12 * MIB + (resources.memory_limit() as usize - 32 * MIB) / 6
}

fn each_line(
    path: &Path,
    resources: &Resources,
    mut visit: impl FnMut(&str, u64) -> Result<()>,
) -> Result<()> {
    let unreadable = |error: io::Error| Error::bad_input(path, None, error.to_string(), "check the file");
    let file: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path).map_err(unreadable)?)
    };
    let mut file: Box<dyn BufRead> = Box::new(BufReader::with_capacity(MIB / 4, file));
    if file.fill_buf().map_err(unreadable)?.starts_with(&[0x1f, 0x8b]) {
        file = Box::new(BufReader::with_capacity(MIB / 4, flate2::bufread::MultiGzDecoder::new(file)));
    }
    let (mut line, mut number) = (String::new(), 0);
    while file.read_line(&mut line).map_err(unreadable)? > 0 {
        resources.check_cancelled()?;
        number += 1;
        let text = line.trim();
        if !(text.is_empty() || text.starts_with('#') || text.starts_with("% ")) {
            visit(text, number)?;
        }
        line.clear();
    }
    Ok(())
}

fn canonical(label: &str) -> Option<u64> {
    label.parse().ok().filter(|_| label == "0" || !label.starts_with(['0', '+']))
}

/// Reads the files as one graph.
pub(crate) fn read_edges(
    paths: &[PathBuf],
    options: &ReadOptions,
    resources: &Resources,
    sink: &mut dyn EdgeSink,
) -> Result<ReadSummary> {
    let (mut edges, mut weights, mut weighted) = (Vec::new(), Vec::new(), None);
    let mirrored = options.directed == Some(false);
    for path in paths {
        each_line(path, resources, |line, number| {
            let bad = || Error::bad_input(path, Some(number), "this is no edge", "mend the row");
            let mut fields = line.split_ascii_whitespace();
            let (mut source, mut target) = fields.next().zip(fields.next()).ok_or_else(bad)?;
            let weight = fields.next().filter(|_| options.weighted != Some(false));
            let weight = weight.map(|text| text.parse::<f64>().map_err(|_| bad())).transpose()?;
            if *weighted.get_or_insert(weight.is_some()) != weight.is_some()
                || weight.is_some_and(|weight| !(weight > 0.0 && weight.is_finite()))
            {
                return Err(bad());
            }
            if options.reverse {
                (source, target) = (target, source);
            }
            for (source, target) in [(source, target), (target, source)]
                .into_iter()
                .take(1 + usize::from(mirrored && source != target))
            {
                match canonical(source).zip(canonical(target)) {
                    Some(edge) => {
                        edges.push(edge.into());
                        weights.extend(weight);
                    }
                    None => sink.edge(source, target, weight)?,
                }
            }
            if edges.len() >= 1 << 15 {
                sink.numeric_edges(&edges, weight.map(|_| &weights[..]))?;
                edges.clear();
                weights.clear();
            }
            Ok(())
        })?;
    }
    let weighted = weighted.ok_or_else(|| Error::invalid("the input has no edges", "check the files"))?;
    if !edges.is_empty() {
        sink.numeric_edges(&edges, weighted.then_some(&weights[..]))?;
    }
    Ok(ReadSummary { notes: Vec::new(), mirrored })
}

/// Reads one label a line.
pub(crate) fn read_node_list(
    path: &Path,
    resources: &Resources,
    _is_node: &dyn Fn(&str) -> Result<bool>,
    visit: &mut dyn FnMut(&str, u64) -> Result<()>,
) -> Result<()> {
    each_line(path, resources, visit)
}

/// Reads a label and a finite number a line.
pub(crate) fn read_node_table(
    path: &Path,
    resources: &Resources,
    _value_names: &[&str],
    _is_node: &dyn Fn(&str) -> Result<bool>,
    visit: &mut dyn FnMut(&str, f64, u64) -> Result<()>,
) -> Result<()> {
    each_line(path, resources, |line, number| {
        let row = line.rsplit_once([',', '\t', ' ']);
        match row.and_then(|(label, value)| Some((label, value.parse::<f64>().ok()?))) {
            Some((label, value)) if value.is_finite() => visit(label, value, number),
            _ if number == 1 => Ok(()),
            _ => Err(Error::bad_input(path, Some(number), "there is no number", "mend the row")),
        }
    })
}

/// A label as a CSV cell that no spreadsheet runs as a formula.
pub(crate) fn neutralise(label: &str) -> Cow<'_, str> {
    if label.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r']) {
        format!("'{label}").into()
    } else {
        label.into()
    }
}
