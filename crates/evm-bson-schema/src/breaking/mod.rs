//! Which changes to a schema break someone.

mod code;
mod readable;
mod signatures;
mod values;

use alloc::{string::String, vec::Vec};
use core::fmt;

use crate::Schema;

/// Who must go on working.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// All three of those below.
    All,
    /// Old data and old readers.
    Both,
    /// The new schema reads all that the old one wrote, with the same meaning: old events and stored documents.
    OldData,
    /// The old schema reads all that the new one writes, with the same meaning: contracts already deployed.
    OldReaders,
    /// Generated structs and enums keep the order and the types of their members: proxies store them, and ABIs show them.
    OldCode,
}

/// One change that breaks someone. It prints as one line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The field, such as `items.price`; empty for the top document.
    pub path: String,
    /// Who breaks.
    pub breaks: Direction,
    /// What changed.
    pub what: String,
    /// A safe way to get the same effect.
    pub cure: &'static str,
}

impl Change {
    /// Whether all that it does is void signatures, which breaks nobody if the type is never signed.
    pub fn is_about_signatures(&self) -> bool {
        self.cure == signatures::CURE
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let who = match self.breaks {
            Direction::All => "everyone",
            Direction::OldCode => "old code",
            Direction::Both => "old data and old readers",
            Direction::OldData => "old data",
            Direction::OldReaders => "old readers",
        };
        let path = if self.path.is_empty() { "the document" } else { &self.path };
        write!(f, "{}: {}. This breaks {who}. Instead, {}.", path.escape_debug(), self.what, self.cure)
    }
}

/// Every change from `old` to `new` that breaks those of `direction`. None means that the change is safe.
pub fn breaking_changes(old: &Schema, new: &Schema, direction: Direction) -> Vec<Change> {
    let mut changes: Vec<Change> = Vec::new();
    for side in [Direction::OldData, Direction::OldReaders] {
        if direction == side || matches!(direction, Direction::Both | Direction::All) {
            for change in readable::check(&old.top, &new.top, side) {
                match changes
                    .iter_mut()
                    .find(|other| (&other.path, &other.what) == (&change.path, &change.what))
                {
                    Some(same) if same.breaks != side => same.breaks = Direction::Both,
                    Some(_) => {}
                    None => changes.push(change),
                }
            }
        }
    }
    if direction != Direction::OldCode {
        changes.extend(signatures::check(&old.top, &new.top));
    }
    if matches!(direction, Direction::OldCode | Direction::All) {
        changes.extend(code::check(&old.top, &new.top));
    }
    changes
}

fn joined(path: &str, property: &str) -> String {
    if path.is_empty() { property.into() } else { alloc::format!("{path}.{property}") }
}
