//! What the comments at the top of an edge list say: KONECT's rules, and SNAP's hints.

use super::scan::whole_numbers;
use crate::error::Result;
use crate::table::{Delimiter, Line, Source};

#[derive(Default)]
pub(super) struct Comments {
    pub konect: Option<Konect>,
    pub hints_undirected: bool,
    /// The count in SNAP's `# Nodes: 5 Edges: 7`.
    pub hinted_edges: Option<u64>,
    /// The last comments. One may name the columns, or be a row.
    pub last: Vec<Line>,
}

/// The two lines that open a KONECT file, such as `% sym unweighted` and `% 6594 4941 4941`.
#[derive(Clone, Copy, Default)]
pub(super) struct Konect {
    pub undirected: bool,
    /// The two sides number their nodes separately.
    pub bipartite: bool,
    pub unweighted: bool,
    /// A row may stand for several of the edges that are counted.
    pub has_multiples: bool,
    /// A row adds an edge or removes one.
    pub is_dynamic: bool,
    pub size: Option<KonectSize>,
}

/// The counts that a KONECT file declares.
#[derive(Clone, Copy)]
pub(super) struct KonectSize {
    pub line: u64,
    pub edges: u64,
    pub left_nodes: u64,
    pub right_nodes: u64,
}

impl KonectSize {
    fn parse(line: u64, text: &str) -> Option<Self> {
        let [edges, left_nodes, right_nodes] = whole_numbers(text)?.try_into().ok()?;
        Some(Self { line, edges, left_nodes, right_nodes })
    }
}

impl Comments {
    /// Consumes the comments and empty lines that open the text.
    pub(super) fn take(source: &mut Source) -> Result<Self> {
        let mut comments = Self::default();
        while is_above_table(source)?
            && let Some(line) = source.next_line()?
        {
            if line.text.len() < 1000 {
                comments.learn(line.number, line.text.trim());
            }
        }
        Ok(comments)
    }

    fn learn(&mut self, number: u64, line: &str) {
        let lower = line.trim_start_matches(['#', '%']).trim().to_lowercase();
        let words: Vec<&str> = lower.split_whitespace().collect();
        match (line.starts_with('%'), &mut self.konect, &words[..]) {
            (_, _, []) => return,
            (true, None, [kind @ ("sym" | "asym" | "bip" | "undirected" | "directed"), weights @ ..])
                if weights.len() < 2 || kind.len() < 5 =>
            {
                self.konect = Some(Konect {
                    undirected: !matches!(*kind, "asym" | "directed"),
                    bipartite: *kind == "bip",
                    unweighted: weights.first() == Some(&"unweighted"),
                    has_multiples: weights.first() == Some(&"positive"),
                    is_dynamic: weights.first() == Some(&"dynamic"),
                    size: None,
                });
            }
            (true, Some(Konect { size: size @ None, .. }), _) => {
                *size = KonectSize::parse(number, &lower);
            }
            (_, _, ["nodes:", _, "edges:", edges, ..]) => self.hinted_edges = edges.parse().ok(),
            (_, _, ["undirected", ..]) => self.hints_undirected = true,
            _ => {}
        }
        if self.last.len() == 50 {
            self.last.remove(0);
        }
        self.last.push(Line { number, text: line.into() });
    }
}

/// Whether the next line is empty, or a comment under any delimiter.
fn is_above_table(source: &mut Source) -> Result<bool> {
    for delimiter in Delimiter::USUAL {
        if !source.is_at_comment(delimiter)? {
            return source.is_at_empty_line();
        }
    }
    Ok(true)
}
