//! Naming what sets two jobs apart.

use crate::problem::LATER_OPTIONS;

/// All that a job's picks depend on, as names and values.
pub(super) type Identity = Vec<(String, String)>;

/// Every difference between the recorded job and the present one, or `None` if they are the same.
pub(super) fn difference(recorded: &Identity, present: &Identity) -> Option<String> {
    fn value<'a>(identity: &'a Identity, name: &str) -> Option<&'a str> {
        identity.iter().find(|(other, _)| other == name).map(|(_, value)| value.as_str())
    }
    let dropped = recorded.iter().filter(|(name, _)| value(present, name).is_none());
    let differences: Vec<String> = present
        .iter()
        .chain(dropped)
        .map(|(name, _)| (name, value(recorded, name), value(present, name)))
        .filter(|(_, was, is)| was != is)
        .filter(|(name, was, _)| was.is_some() || !LATER_OPTIONS.contains(&name.as_str()))
        .map(|(name, was, is)| {
            format!("{name} was {} and is now {}", was.unwrap_or("not given"), is.unwrap_or("not given"))
        })
        .collect();
    (!differences.is_empty()).then(|| differences.join(", "))
}
