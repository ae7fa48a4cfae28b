//! Changes to generated structs and enums. Proxies keep them in storage and ABIs show them, both by position.

use alloc::collections::BTreeSet;
use alloc::{format, string::String, vec::Vec};

use super::{Change, Direction, joined};
use crate::model::{Choices, Composite, Document, Field, Slot, Type};
use crate::solidity::type_of;
use crate::spelling::shown;

const LAST: &str = "keep what is there in its place, and add what is new at the end";
const BESIDE: &str = "keep this field as it was, and add an optional one at the end";

pub fn check(old: &Composite, new: &Composite) -> Vec<Change> {
    let mut check = Check::default();
    check.composite(old, new, "");
    check.changes
}

#[derive(Default)]
struct Check {
    changes: Vec<Change>,
    /// A shared type's changes are named once, at its first place.
    seen: BTreeSet<(String, String)>,
}

impl Check {
    fn report(&mut self, path: &str, what: String, cure: &'static str) {
        self.changes.push(Change { path: path.into(), breaks: Direction::OldCode, what, cure });
    }

    fn composite(&mut self, old: &Composite, new: &Composite, path: &str) {
        if !self.seen.insert((old.name().into(), new.name().into())) {
            return;
        }
        if let (Composite::Document(old), Composite::Document(new)) = (old, new) {
            return self.document(old, new, path);
        }
        let (Some((property, old_tags, old_members)), Some((_, new_tags, new_members))) =
            (old.variants(), new.variants())
        else {
            return self.report(
                path,
                format!("it was the struct of a {}, and is that of {}", old.kind(), new.kind()),
                BESIDE,
            );
        };
        if self.keeps_choices(old_tags, new_tags, &joined(path, property)) {
            old_members.iter().zip(&new_members).for_each(|(old, new)| self.composite(old, new, path));
        }
    }

    /// A retired field has no member, so those after it move. That is the one change here which a schema asks for by
    /// name, and it is taken as meant.
    fn document(&mut self, old: &Document, new: &Document, path: &str) {
        let successor = |field: &Field| {
            new.reader_of(field.stored())
                .or_else(|| new.fields.iter().find(|other| other.property == field.property))
        };
        let mut members = new.held();
        for field in old.held().filter(|field| !successor(field).is_some_and(Field::is_retired)) {
            let path = joined(path, &field.property);
            let Some(member) = members.next().filter(|&member| successor(field) == Some(member)) else {
                let what = if successor(field).is_some_and(Field::is_held) {
                    "has moved within"
                } else {
                    "is gone from"
                };
                return self.report(&path, format!("it {what} its struct"), LAST);
            };
            let flags =
                |field: &Field| usize::from(field.is_optional()) + usize::from(field.slot.is_nullable);
            if flags(field) != flags(member) {
                self.report(&path, "the flags beside it in its struct have changed".into(), BESIDE);
            }
            self.slot(&field.slot, &member.slot, &path);
        }
    }

    fn slot(&mut self, old: &Slot, new: &Slot, path: &str) {
        match (&old.ty, &new.ty) {
            (Type::Composite(old), Type::Composite(new)) => self.composite(old, new, path),
            (Type::Array(old), Type::Array(new)) if old.item.is_nullable == new.item.is_nullable => {
                self.slot(&old.item, &new.item, path);
            }
            (Type::Choice(old), Type::Choice(new)) if old.is_text() && new.is_text() => {
                self.keeps_choices(old, new, path);
            }
            (Type::Decimal { scale: Some(was), .. }, Type::Decimal { scale: Some(is), .. }) if was != is => {
                self.report(
                    path,
                    format!("its member counted units of 10^-{was}, and counts 10^-{is}"),
                    BESIDE,
                );
            }
            (old, new) if type_of(old) != type_of(new) => {
                self.report(
                    path,
                    format!("its member was a {}, and is a {}", type_of(old), type_of(new)),
                    BESIDE,
                );
            }
            _ => {}
        }
    }

    fn keeps_choices(&mut self, old: &Choices, new: &Choices, path: &str) -> bool {
        let moved =
            old.values.iter().enumerate().find(|&(index, value)| new.values.get(index) != Some(value));
        if let Some((index, value)) = moved {
            let now = new.values.get(index).map_or("nothing".into(), shown);
            self.report(
                path,
                format!("the enum's value {index} meant {}, and means {now}", shown(value)),
                LAST,
            );
        }
        moved.is_none()
    }
}
