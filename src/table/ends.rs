//! Decides which columns of a table are the source and the target.

use super::doubts::check_can_be_ends;
use super::layout::Table;
use super::names::{Name, find_ends, is_couple, is_turned};
use super::number::parse_id;
use super::row::Row;
use crate::error::{Error, Result};
use crate::files::{Partition, ReadOptions, shown};

const NAME_THEM: &str = "name them with --columns SOURCE,TARGET[,WEIGHT]";

/// A header, and after it the names of the partitions.
pub(crate) fn with_partitions(header: &Row, partitions: &[Partition]) -> Row {
    let mut names = header.clone();
    partitions.iter().for_each(|partition| names.push_with(|cell| cell.push_str(&partition.column)));
    names
}

impl Table<'_> {
    /// The source and target columns, if the user or the header names them.
    pub(crate) fn named_ends(&self, options: &ReadOptions) -> Result<Option<[usize; 2]>> {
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
    pub(crate) fn ends(&self, options: &ReadOptions) -> Result<[usize; 2]> {
        let ends = match (self.named_ends(options)?, self.header) {
            (Some(ends), _) if !options.columns.is_empty() => return Ok(ends),
            (Some(ends), _) => ends,
            (None, header) => {
                self.check_no_end_in_partition()?;
                let ends = if header.is_some() {
                    self.ends_under_unknown_names()?
                } else {
                    self.ends_without_header()?
                };
                check_can_be_ends(*self, ends)?;
                ends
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
        let Some(partition) = self.partitions.iter().find(is_end) else { return Ok(()) };
        let cause = format!("the partition {} may hold one end of the edges", shown(&partition.column));
        Err(self.error(cause, &format!("{NAME_THEM}, among which a partition goes by its name")))
    }

    fn ends_without_header(&self) -> Result<[usize; 2]> {
        let body = self.body;
        let is_binary = |row: &Row| row.cells().all(|cell| matches!(cell, "0" | "1" | "0.0" | "1.0"));
        let has_no_loop = |(at, row): (usize, &Row)| row.get(at).parse() == Ok(0.0);
        let is_square = self.width > 3 && (body.0.len() == self.width || self.width > 50);
        if is_square && (body.0.iter().all(is_binary) || body.0.iter().enumerate().all(has_no_loop)) {
            return Err(self.matrix_error());
        }
        let has_marks = |column| body.mostly(column, 10, |cell| !cell.contains(char::is_alphanumeric));
        let is_arrow = has_marks(1) && !has_marks(2);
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
        if let Some(ends) = self.ends_with_one_named() {
            return Ok(ends);
        }
        let is_no_end = |column: usize| {
            let name = self.name(column);
            (self.width > 2 && name.is_index()) || name.is_weight() || name.is("cost") || name.is("price")
        };
        let mut columns: Vec<usize> = (0..self.width).filter(|&column| !is_no_end(column)).collect();
        if let [first, second, third, ..] = columns[..]
            && self.is_key_of_rows(first, [second, third])
        {
            columns.remove(0);
        }
        let unclear =
            || self.error(format!("no source and target are found among {}", self.listing()), NAME_THEM);
        let [first, second, ref others @ ..] = columns[..] else { return Err(unclear()) };
        let first_name = self.name(first);
        let second_name = self.name(second);
        let attributes = ["label", "name", "title", "type", "date", "time", "timestamp"];
        let describes = attributes.iter().any(|word| second_name.is(word) || first_name.is(word));
        let has_role = |name: &Name| name.source_rank().or(name.target_rank()).is_some();
        // As in `user_id,follower_id`.
        let is_end_of = |name: &Name, other: &Name| has_role(name) && other.is_thing() && !describes;
        let is_pair = is_couple(&first_name, &second_name)
            || is_end_of(&first_name, &second_name)
            || is_end_of(&second_name, &first_name)
            || self.body.shared(first, second) > 0;
        let is_measure = |column| self.body.is_numeric(column);
        let is_same_kind = is_measure(first) == is_measure(second);
        let is_third_likelier = others.first().is_some_and(|&third| {
            !is_measure(third) && self.body.shared(first, third) > self.body.shared(first, second)
        });
        let are_others_measures = others.iter().all(|&other| is_measure(other));
        let is_unlikely = describes || !(others.is_empty() || is_same_kind && are_others_measures);
        // Whoever passes two columns of a frame, and perhaps a number, has picked them out.
        let is_picked = self.frame.is_some()
            && others.len() < 2
            && are_others_measures
            && !(describes && first_name.is_thing() && second_name.is_thing());
        let is_table_of_values =
            !is_same_kind && (second_name.weight_rank().is_some() || first_name.is("node"));
        if is_third_likelier || is_table_of_values || (is_unlikely && !is_pair && !is_picked) {
            return Err(unclear());
        }
        Ok(if is_turned(&first_name, &second_name) { [second, first] } else { [first, second] })
    }

    /// The only two columns that end alike, as `user_id` and `follower_id` do, if one is named for an end.
    fn ends_with_one_named(&self) -> Option<[usize; 2]> {
        let names: Vec<Name> = (0..self.width).map(|column| self.name(column)).collect();
        let named = names.iter().position(|name| name.source_rank().or(name.target_rank()).is_some())?;
        let ending = names[named].ending()?;
        let mut alike =
            (0..self.width).filter(|&column| column != named && names[column].ending() == Some(ending));
        let other = alike.next().filter(|&other| names[other].is_thing() && alike.next().is_none())?;
        Some(if names[named].source_rank().is_some() { [named, other] } else { [other, named] })
    }

    /// Whether the `first` column only numbers, names or dates the rows, beside the `next` two.
    fn is_key_of_rows(&self, first: usize, next: [usize; 2]) -> bool {
        let [second, third] = next;
        let name = self.name(first);
        let are_next_closer = self.body.shared(second, third) > self.body.shared(first, second);
        if is_couple(&name, &self.name(second)) {
            false
        } else if is_couple(&self.name(second), &self.name(third)) {
            name.is("id") || name.graph_words().next().is_none()
        } else if first == 0 && self.frame.is_some_and(|frame| frame.index_columns == 1) {
            let is_paired = self.body.shared(first, second) > self.body.shared(second, third);
            let has_ids = |column| self.body.mostly(column, 10, |cell| parse_id(cell).is_some());
            let is_measure = self.body.is_numeric(third) && !(has_ids(second) && has_ids(third));
            let may_be_end = (is_paired || is_measure) && !self.body.counts_rows(first);
            !may_be_end && self.name(third).weight_rank().is_none()
        } else {
            name.is("id") && are_next_closer
        }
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
}
