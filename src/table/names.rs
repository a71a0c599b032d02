//! What the names of columns mean.

use super::row::Row;

/// In order of preference. No list has `head` and `tail`, as fields differ on which comes first.
const SOURCES: &str = "source src from origin sender citing follower referrer referer parent \
    quelle von origen start";
const TARGETS: &str = "destination dest dst target tgt trg to receiver recipient cited followee \
    followed following child ziel nach destino cible end";
/// What is at the end of an edge, or how it is identified.
const THINGS: &str = "id ids node nodes vertex url urls uri address page pages user users name label \
    key article paper item product account station screen username title subreddit airport person";
const WEIGHTS: &str = "weight weights wt w wgt gewicht poids peso strength count counts frequency freq \
    clicks value score amount n";
/// Numbers that say when, which or how far, and not how strongly.
const NOT_WEIGHTS: &str = "time timestamp ts t date datetime epoch unix unixtime year month week day hour \
    created updated since at start end id key index idx no nr type kind class category label name code \
    status sign layer port rank order position version distance dist length km cost duration age lat lon";

fn rank(list: &str, word: &str) -> Option<usize> {
    list.split(' ').position(|listed| listed == word)
}

/// The name of a column, as lower-case words.
pub(crate) struct Name(Vec<String>);

impl Name {
    pub(crate) fn new(cell: &str) -> Self {
        // Neo4j adds an id space in brackets or a type after a colon; people add a unit in brackets.
        let cell = cell.split(['(', '[']).next().unwrap_or_default();
        let cell = match cell.rsplit_once(':') {
            Some((_, role)) if role.starts_with("START_") || role.starts_with("END_") => role,
            Some((name, "int" | "long" | "float" | "double" | "short")) => name,
            _ => cell,
        };
        let mut words = Vec::<String>::new();
        let mut last = ' ';
        for c in cell.chars().take(100) {
            let continues = last.is_alphanumeric()
                && last.is_numeric() == c.is_numeric()
                && !(last.is_lowercase() && c.is_uppercase());
            match words.last_mut() {
                Some(word) if continues && c.is_alphanumeric() => word.extend(c.to_lowercase()),
                _ if c.is_alphanumeric() => words.push(c.to_lowercase().collect()),
                _ => {}
            }
            last = c;
        }
        Self(words)
    }

    /// Whether this is `name`, whatever the letter case and the spacing.
    pub(crate) fn is(&self, name: &str) -> bool {
        !self.0.is_empty() && self.0.concat() == Self::new(name).0.concat()
    }

    pub(crate) fn has(&self, word: &str) -> bool {
        self.0.iter().any(|own| own == word)
    }

    /// The name without the words for things, such as "from" for `FromNodeId` or `FROMNODEID`.
    fn core(&self) -> String {
        let things = || THINGS.split(' ').chain(["link", "links"]);
        let mut core: String =
            self.0.iter().filter(|word| !things().any(|thing| thing == *word)).cloned().collect();
        while let Some(shorter) = things().find_map(|thing| core.strip_suffix(thing)) {
            core.truncate(shorter.len());
        }
        core
    }

    /// Whether this is a name such as `node`, `Page URL` or `user_id`.
    pub(crate) fn is_thing(&self) -> bool {
        !self.0.is_empty() && self.core().is_empty()
    }

    /// The words of the name that speak of graphs, such as "page" in `Related page`.
    pub(crate) fn graph_words(&self) -> impl Iterator<Item = &str> {
        const OTHERS: &str = "head tail friend neighbor neighbour link links linked related subject object";
        let is_listed =
            |word: &&str| [THINGS, SOURCES, TARGETS, OTHERS].iter().any(|list| rank(list, word).is_some());
        self.0.iter().map(String::as_str).filter(is_listed)
    }

    /// Lower is better.
    pub(crate) fn source_rank(&self) -> Option<usize> {
        rank(SOURCES, &self.core())
    }

    pub(crate) fn target_rank(&self) -> Option<usize> {
        rank(TARGETS, &self.core())
    }

    /// Whether the name is a source's, or has such a word among others, as `Source status` has.
    pub(crate) fn leans_to_source(&self) -> bool {
        const WORDS: [&str; 8] =
            ["source", "src", "from", "origin", "referrer", "referer", "referring", "follower"];
        self.source_rank().is_some() || WORDS.iter().any(|word| self.has(word))
    }

    pub(crate) fn leans_to_target(&self) -> bool {
        self.target_rank().is_some()
            || ["target", "destination", "dst", "to"].iter().any(|word| self.has(word))
    }

    pub(crate) fn weight_rank(&self) -> Option<usize> {
        self.0.iter().filter_map(|word| rank(WEIGHTS, word)).min()
    }

    /// Whether the name says "weight", so that the column is one whatever is in it.
    pub(crate) fn is_weight(&self) -> bool {
        ["weight", "weights", "edge weight", "link weight"].iter().any(|name| self.is(name))
    }

    pub(crate) fn is_no_weight(&self) -> bool {
        self.0.iter().any(|word| rank(NOT_WEIGHTS, word).is_some())
    }

    /// Whether the name ends in a word for when a row was written, or for the space that its ids are in.
    pub(super) fn is_circumstance(&self) -> bool {
        self.0
            .last()
            .is_some_and(|word| rank("namespace ns date time datetime timestamp year", word).is_some())
    }

    /// Whether this is what pandas, R or a database calls the number of the row.
    pub(crate) fn is_index(&self) -> bool {
        self.0.is_empty()
            || ["unnamed 0", "index", "index level 0", "row", "row id", "edge id", "rank"]
                .iter()
                .any(|name| self.is(name))
    }

    /// The last of several words, such as "id" in `user_id`.
    pub(super) fn ending(&self) -> Option<&str> {
        self.0.get(1..)?.last().map(String::as_str)
    }

    /// The name without a closing number or letter, as in `user1` and `gene_a`.
    pub(crate) fn stem(&self) -> Option<&[String]> {
        let (last, stem) = self.0.split_last()?;
        (!stem.is_empty() && rank("0 1 2 a b x y u v i j", last).is_some()).then_some(stem)
    }
}

/// Whether two names are those of two things of a kind, as `protein1` and `protein2` are.
pub(crate) fn is_alike(first: &Name, second: &Name) -> bool {
    first.stem().is_some() && first.stem() == second.stem()
}

/// Whether two names are alike, or are the letters that mathematics gives to the ends of an edge.
pub(super) fn is_couple(first: &Name, second: &Name) -> bool {
    let letters = [["u", "v"], ["a", "b"], ["i", "j"], ["s", "t"]];
    is_alike(first, second) || letters.iter().any(|[one, other]| first.is(one) && second.is(other))
}

/// Whether one of two names shows that the second is the source, as in `user_id,follower_id`.
pub(crate) fn is_turned(first: &Name, second: &Name) -> bool {
    (second.leans_to_source() && !first.leans_to_source())
        || (first.leans_to_target() && !second.leans_to_target())
}

/// The source and target columns, if the row names both.
pub(crate) fn find_ends(row: &Row) -> Option<[usize; 2]> {
    let names: Vec<Name> = row.cells().take(256).map(Name::new).collect();
    let best = |rank_of: fn(&Name) -> Option<usize>| {
        // Further right, a bare "start" and "end" are the times of an edge. Neo4j's are "_start".
        let is_time = |at: usize| {
            at > 1 && (names[at].is("start") || names[at].is("end")) && !row.get(at).starts_with('_')
        };
        let ranked =
            |at: usize| Some((rank_of(&names[at])?, names[at].core().len() < names[at].0.concat().len(), at));
        (0..names.len()).filter(|&at| !is_time(at)).filter_map(ranked).min().map(|(.., at)| at)
    };
    let source = best(Name::source_rank)?;
    let target = best(Name::target_rank)?;
    // Ids go with ids and names with names, whatever the order of the columns.
    let ending = |at: usize| names[at].0.concat().replacen(&names[at].core(), "", 1);
    let matches = |&at: &usize| names[at].core() == names[target].core() && ending(at) == ending(source);
    Some([source, (0..names.len()).find(matches).unwrap_or(target)])
}
