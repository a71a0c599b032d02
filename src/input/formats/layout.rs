//! Decides what each column of an edge table is for, from its header and its first rows.

use std::ops::Range;

use super::networkx;
use crate::error::{Error, Result};
use crate::input::options::ReadOptions;
use crate::input::parts::Partition;
use crate::input::place::{Place, shown};
use crate::input::table::{Body, Name, Row, find_ends, is_alike, is_number, is_turned, parse_id};

const NAME_THEM: &str = "name them with --columns SOURCE,TARGET[,WEIGHT]";

/// A table's header, if it has one, and a sample of its rows.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    pub file: Place<'a>,
    pub header: Option<&'a Row>,
    pub body: Body<'a>,
    /// The columns that a row should have.
    pub width: usize,
    /// More columns, numbered on from `width`. They are never sampled, and so never guessed to be weights.
    pub partitions: &'a [Partition],
    /// Whether the file stores dates and numbers as such, so that their spelling is the reader's own.
    pub is_typed: bool,
}

/// A header, and after it the names of the partitions.
pub(super) fn with_partitions(header: &Row, partitions: &[Partition]) -> Row {
    let mut names = header.clone();
    partitions.iter().for_each(|partition| names.push_with(|cell| cell.push_str(&partition.column)));
    names
}

impl Table<'_> {
    pub(super) fn partition(&self, column: usize) -> Option<&Partition> {
        self.partitions.get(column.checked_sub(self.width)?)
    }

    fn heading(&self, column: usize) -> &str {
        match self.partition(column) {
            Some(partition) => &partition.column,
            None => self.header.map_or("", |header| header.get(column)),
        }
    }

    pub(super) fn name(&self, column: usize) -> Name {
        Name::new(self.heading(column))
    }

    fn all_columns(&self) -> Range<usize> {
        0..self.width + self.partitions.len()
    }

    /// The first column that has this name.
    fn named(&self, name: &str) -> Option<usize> {
        let exact = self.all_columns().find(|&column| !name.is_empty() && self.heading(column) == name);
        exact.or_else(|| self.all_columns().find(|&column| self.name(column).is(name)))
    }

    /// The column that the user gave by name, or by number from 1.
    pub(super) fn column(&self, given: &str) -> Result<usize> {
        let numbered = given.trim().parse::<usize>().ok().filter(|number| (1..=self.width).contains(number));
        numbered.map(|number| number - 1).or_else(|| self.named(given)).ok_or_else(|| {
            let cause = format!("there is no column {} among {}", shown(given), self.listing());
            self.error(cause, "use a name from the header, or a number from 1")
        })
    }

    /// A column as a message calls it.
    pub(super) fn call(&self, column: usize) -> String {
        match self.heading(column) {
            "" => format!("column {}", column + 1),
            name => shown(name),
        }
    }

    fn listing(&self) -> String {
        self.all_columns().take(30).map(|column| self.call(column)).collect::<Vec<_>>().join(", ")
    }

    pub(super) fn error(&self, cause: impl Into<String>, remedy: &str) -> Error {
        self.file.at(self.header.or(self.body.0.first()).map_or(0, |row| row.line)).error(cause, remedy)
    }

    /// The source and target columns, if the user or the header names them.
    pub(super) fn named_ends(&self, options: &ReadOptions) -> Result<Option<[usize; 2]>> {
        if let [source, target, ..] = &options.columns[..] {
            let ends = [self.column(source)?, self.column(target)?];
            if ends[0] == ends[1] {
                return Err(self.error("--columns names one column as both source and target", "name two"));
            }
            return Ok(Some(ends));
        }
        // The file's own names go before a folder such as `source=twitter`.
        Ok(self.header.and_then(|header| {
            find_ends(header).or_else(|| find_ends(&with_partitions(header, self.partitions)))
        }))
    }

    /// The source and target columns.
    pub(super) fn ends(&self, options: &ReadOptions) -> Result<[usize; 2]> {
        let ends = match (self.named_ends(options)?, self.header) {
            (Some(ends), _) if !options.columns.is_empty() => return Ok(ends),
            (Some(ends), _) => ends,
            (None, header) => {
                self.check_no_end_in_partition()?;
                if header.is_some() { self.ends_under_unknown_names()? } else { self.ends_without_header()? }
            }
        };
        self.check_same_ids(ends)?;
        Ok(ends)
    }

    /// Refuses to guess the ends beside a folder such as `src=7`, whose value looks like a node.
    fn check_no_end_in_partition(&self) -> Result<()> {
        let is_end = |partition: &&Partition| {
            let name = Name::new(&partition.column);
            let has_ids = parse_id(&partition.value).is_some() && self.body.is_numeric(0);
            (name.leans_to_source() || name.leans_to_target() || name.is_thing())
                && (has_ids || self.body.column(1).next().is_none())
        };
        self.partitions.iter().find(is_end).map_or(Ok(()), |partition| {
            let cause = format!("the partition {} may hold one end of the edges", shown(&partition.column));
            Err(self.error(cause, &format!("{NAME_THEM}, among which a partition goes by its name")))
        })
    }

    fn ends_without_header(&self) -> Result<[usize; 2]> {
        let body = self.body;
        let is_binary = |row: &Row| row.cells().all(|cell| matches!(cell, "0" | "1" | "0.0" | "1.0"));
        let has_no_loop = |(at, row): (usize, &Row)| row.get(at).parse() == Ok(0.0);
        let is_square = self.width > 3 && (body.0.len() == self.width || self.width > 50);
        if is_square && (body.0.iter().all(is_binary) || body.0.iter().enumerate().all(has_no_loop)) {
            return Err(self.matrix_error());
        }
        let is_arrow = body.mostly(1, 10, |cell| !cell.contains(char::is_alphanumeric));
        if self.width > 2 && (is_arrow || !body.is_numeric(2)) && body.shared(0, 1) == 0 {
            // As in a file of triples, or one whose rows are numbered.
            let likelier = (0..2).find(|&column| body.shared(column, 2) > 0).or(is_arrow.then_some(0));
            if let Some(column) = likelier.map(|column| column + 1) {
                let cause =
                    format!("columns {column} and 3 look more like the ends of edges than 1 and 2 do");
                return Err(self.error(cause, &format!("choose with --columns {column},3 or --columns 1,2")));
            }
        }
        let is_open = |cell: &str| cell.starts_with(['(', '[']) && !cell.contains([')', ']']);
        if body.mostly(0, 10, |cell| cell.ends_with(':') || is_open(cell)) {
            let cause = "every row has a bracket or a colon that would become part of its source";
            return Err(
                self.error(cause, "write each edge as SOURCE,TARGET, or pass --columns 1,2 to keep them")
            );
        }
        Ok([0, 1])
    }

    fn ends_under_unknown_names(&self) -> Result<[usize; 2]> {
        let header = self.header.into_iter().flat_map(Row::cells);
        if self.width > 3 && self.body.is_numeric(1) && self.body.column(0).take(9).eq(header.skip(1).take(9))
        {
            return Err(self.matrix_error());
        }
        let is_spare = |column: usize| {
            let name = self.name(column);
            (self.width > 2 && name.is_index()) || name.is_weight() || name.is("cost") || name.is("price")
        };
        let mut columns: Vec<usize> = (0..self.width).filter(|&column| !is_spare(column)).collect();
        if columns.len() > 2 && self.name(columns[0]).is("id") {
            let (second, third) = (columns[1], columns[2]);
            if is_alike(&self.name(second), &self.name(third))
                || self.body.shared(second, third) > self.body.shared(columns[0], second)
            {
                columns.remove(0);
            }
        }
        let unclear =
            || self.error(format!("no source and target are found among {}", self.listing()), NAME_THEM);
        let [first, second, ref others @ ..] = columns[..] else { return Err(unclear()) };
        let (first_name, second_name) = (self.name(first), self.name(second));
        let attributes = ["label", "name", "title", "type", "date", "time", "timestamp"];
        let describes = attributes.iter().any(|word| second_name.is(word) || first_name.is(word));
        let has_role = |name: &Name| name.source_rank().or(name.target_rank()).is_some();
        // As in `user_id,follower_id`.
        let is_end_of = |name: &Name, other: &Name| has_role(name) && other.is_thing() && !describes;
        let is_pair = is_alike(&first_name, &second_name)
            || is_end_of(&first_name, &second_name)
            || is_end_of(&second_name, &first_name)
            || self.body.shared(first, second) > 0;
        let is_measure = |column| self.body.is_numeric(column);
        let is_same_kind = is_measure(first) == is_measure(second);
        let is_third_likelier = others.first().is_some_and(|&third| {
            !is_measure(third) && self.body.shared(first, third) > self.body.shared(first, second)
        });
        if is_third_likelier
            || (!is_pair
                && (describes
                    || !(others.is_empty() || is_same_kind && others.iter().all(|&other| is_measure(other)))))
            || (!is_same_kind && (second_name.weight_rank().is_some() || first_name.is("node")))
        {
            return Err(unclear());
        }
        Ok(if is_turned(&first_name, &second_name) { [second, first] } else { [first, second] })
    }

    fn matrix_error(&self) -> Error {
        self.error(
            "this looks like an adjacency matrix",
            "write one edge a row, or pass --columns if it has that",
        )
    }

    /// Refuses two columns in which the same node would not have the same label.
    fn check_same_ids(&self, ends: [usize; 2]) -> Result<()> {
        let is_whole = |column| self.body.mostly(column, 10, |cell| parse_id(cell).is_some());
        let is_float = |column| {
            self.body.mostly(column, 10, |cell| cell.strip_suffix(".0").and_then(parse_id).is_some())
        };
        if (is_whole(ends[0]) && is_float(ends[1])) || (is_float(ends[0]) && is_whole(ends[1])) {
            let cause = "one column writes ids like 7 and the other like 7.0, which are different labels";
            return Err(self.error(cause, "export both as integers, or pass --columns to keep them apart"));
        }
        let space = |column| {
            self.header.and_then(|header| header.get(column).split_once("_ID(")).map(|(_, space)| space)
        };
        if space(ends[0]) != space(ends[1]) && ends.into_iter().all(is_whole) {
            let cause = "the two columns have different Neo4j id spaces, so one number may name two nodes";
            return Err(
                self.error(cause, "export ids that are unique, or pass --columns to treat the spaces as one")
            );
        }
        Ok(())
    }

    /// The one of `columns` whose name best speaks of weights, whatever is in it.
    pub(super) fn named_weight(&self, columns: Range<usize>) -> Option<usize> {
        let rank = |column| {
            let name = self.name(column);
            Some((!name.is_weight(), name.weight_rank().filter(|_| !name.is_no_weight())?, column))
        };
        columns.filter_map(rank).min().map(|(.., column)| column)
    }

    /// The column of weights, whatever `--unweighted` says.
    pub(super) fn weight(&self, ends: [usize; 2], options: &ReadOptions) -> Result<Option<usize>> {
        let is_required = options.weighted == Some(true);
        match &options.columns[..] {
            [_, _, weight] => return self.column(weight).map(Some),
            [_, _] if !is_required => return Ok(None),
            _ => {}
        }
        let others = (0..self.width).filter(|column| !ends.contains(column));
        let has_weights = |&column: &usize| {
            self.body.is_numeric(column)
                || (self.name(column).weight_rank().is_some() && self.body.column(column).any(is_number))
                || self.body.column(column).any(|cell| !networkx::weight_in(cell).is_empty())
        };
        if self.header.is_none() {
            let is_damaged = |cell: &str| cell.parse::<f64>().is_ok() || is_number(cell);
            let third = others.clone().next();
            let third = third
                .filter(|third| is_required || has_weights(third) || self.body.mostly(*third, 3, is_damaged));
            return self.refuse_times(third, options);
        }
        if let Some(column) = others.clone().find(|&column| self.name(column).is_weight()) {
            return Ok(Some(column));
        }
        let numeric: Vec<usize> =
            others.filter(|&column| !self.name(column).is_index()).filter(has_weights).collect();
        let plausible: Vec<usize> =
            numeric.iter().copied().filter(|&column| !self.name(column).is_no_weight()).collect();
        let by_name =
            plausible.iter().filter_map(|&column| Some((self.name(column).weight_rank()?, column))).min();
        let only = |columns: &[usize]| columns.first().copied().filter(|_| columns.len() == 1);
        let column =
            by_name.map(|(_, column)| column).or(only(&plausible)).or(only(&numeric).filter(|_| is_required));
        self.refuse_times(column, options)
    }

    fn refuse_times(&self, column: Option<usize>, options: &ReadOptions) -> Result<Option<usize>> {
        // The years 1979 to 2100, in seconds and in thousandths, millionths and billionths of them;
        // or a date such as 20240131.
        let is_time = |cell: &str| {
            let value = cell.parse::<f64>().unwrap_or(0.0);
            let is_date = (19e6..21e6).contains(&value)
                && (101.0..1232.0).contains(&(value % 1e4))
                && (1.0..32.0).contains(&(value % 100.0));
            is_date || [1.0, 1e3, 1e6, 1e9].iter().any(|unit| (3e8..4.1e9).contains(&(value / unit)))
        };
        match column {
            Some(column) if options.weighted.is_none() && self.body.mostly(column, 8, is_time) => Err(self
                .error(
                    format!("{} looks like Unix time or dates, not like weights", self.call(column)),
                    "pass --unweighted to ignore it, or --weighted to use it",
                )),
            _ => Ok(column),
        }
    }
}
