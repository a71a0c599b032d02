//! What the numbers of a node table stand for, and which column holds them.

use super::analytics::is_total;
use super::values::is_ratio;
use crate::error::Result;
use crate::files::{Place, shown};
use crate::table::{Body, Name, Row};

/// The most headings that a message lists.
const LISTED_HEADINGS: usize = 8;

/// What the numbers of a table stand for.
pub(crate) struct Quantity {
    /// The headings that its column may have, best first. Messages call it by the first.
    names: &'static [&'static str],
    /// The flag with which the user names the column.
    flag: &'static str,
    /// Whether the numbers are amounts, such as visits, which have a total and are often counts.
    pub adds_up: bool,
}

/// The columns among which the numbers are sought.
#[derive(Clone, Copy)]
pub(super) struct Columns<'a> {
    pub place: Place<'a>,
    pub header: Option<&'a Row>,
    /// A pivot table names groups of columns here.
    pub above_header: Option<&'a Row>,
    pub body: Body<'a>,
    pub width: usize,
    pub node: usize,
}

impl Quantity {
    pub(crate) const fn new(names: &'static [&'static str], flag: &'static str) -> Self {
        Self { names, flag, adds_up: false }
    }

    pub(crate) const fn adding_up(self) -> Self {
        Self { adds_up: true, ..self }
    }

    pub(crate) fn name(&self) -> &'static str {
        self.names[0]
    }

    /// How well a heading fits; lower is better.
    pub(super) fn rank(&self, heading: &str) -> Option<usize> {
        let name = Name::new(heading);
        let exact = self.names.iter().position(|wanted| name.is(wanted));
        exact.or_else(|| Some(self.names.len() + self.names.iter().position(|wanted| name.has(wanted))?))
    }

    /// The column that the user `asked` for, or else the one that stands out, and the row that names it.
    pub(super) fn column<'a>(
        &self,
        columns: Columns<'a>,
        asked: Option<&str>,
    ) -> Result<(Option<&'a Row>, usize)> {
        let among = |columns: Columns<'a>| match asked {
            Some(asked) => Some((columns.header, columns.called(asked)?)),
            None => Some((columns.header, self.standing_out(columns)?)),
        };
        // The last row above the data may hold units.
        let upper = columns.above_header.filter(|upper| upper.len() == columns.width && upper.width() > 1);
        let found =
            among(columns).or_else(|| among(Columns { header: Some(upper?), above_header: None, ..columns }));
        found.ok_or_else(|| {
            let cause = match asked {
                Some(asked) => format!("{} {} names no column beside the nodes", self.flag, shown(asked)),
                None => format!("no single column of numbers stands out as the {}", self.name()),
            };
            columns.place.error(cause, format!("name one with {}{}", self.flag, columns.choices()))
        })
    }

    fn standing_out(&self, columns: Columns<'_>) -> Option<usize> {
        let others: Vec<usize> = columns.others().collect();
        let merit = |column: usize| {
            let heading = columns.heading(column)?;
            Some((self.adds_up && is_ratio(heading), self.rank(heading)?))
        };
        let named = columns
            .totals_first()
            .filter_map(|column| Some((merit(column)?, column)))
            .min_by_key(|named| named.0);
        let numeric: Vec<usize> = columns.numeric().collect();
        match (named, &others[..], &numeric[..]) {
            (Some((_, column)), ..) | (_, &[column], _) | (_, _, &[column]) => Some(column),
            _ => None,
        }
    }
}

impl<'a> Columns<'a> {
    fn heading(self, column: usize) -> Option<&'a str> {
        self.header.map(|header| header.get(column))
    }

    fn others(self) -> impl Iterator<Item = usize> {
        (0..self.width).filter(move |&column| column != self.node)
    }

    /// The order in which columns with the same heading are preferred.
    fn totals_first(self) -> impl Iterator<Item = usize> {
        let is_sum =
            move |&column: &usize| self.above_header.is_some_and(|groups| is_total(groups.get(column)));
        self.others().filter(is_sum).chain(self.others())
    }

    fn numeric(self) -> impl Iterator<Item = usize> {
        let is_index =
            move |column| self.heading(column).is_some_and(|heading| Name::new(heading).is_index());
        self.others().filter(move |&column| self.body.is_numeric(column) && !is_index(column))
    }

    /// The column with this heading, or else with this number.
    fn called(self, asked: &str) -> Option<usize> {
        let headed = |fits: &dyn Fn(&str) -> bool| {
            self.totals_first().find(|&column| self.heading(column).is_some_and(fits))
        };
        headed(&|heading| heading == asked)
            .or_else(|| headed(&|heading| heading.to_lowercase() == asked.to_lowercase()))
            .or_else(|| headed(&|heading| !asked.contains(['(', '[']) && Name::new(heading).is(asked)))
            .or_else(|| self.others().find(|column| asked.parse() == Ok(column + 1)))
    }

    /// The end of a sentence that lists the columns of numbers.
    fn choices(self) -> String {
        let call = |column: usize| self.heading(column).map_or_else(|| (column + 1).to_string(), shown);
        let choices: Vec<String> = self.numeric().take(LISTED_HEADINGS).map(call).collect();
        if choices.is_empty() { String::new() } else { format!(": {}", choices.join(", ")) }
    }
}
