//! Whether one schema reads all that another writes, with the same meaning.

use alloc::collections::BTreeSet;
use alloc::{format, rc::Rc, string::String, vec::Vec};

use super::values::{is_within, reads};
use super::{Change, Direction, joined};
use crate::model::{Composite, Document, Field, Presence, Slot, Type, Unknown};
use crate::notes::ty as describe;
use crate::spelling::shown;

const BESIDE: &str = "keep this field as it was, and add an optional one beside it";
const KEEP_NAME: &str = "keep the stored name with storedAs, and rename only the property";
const NEW_FIELD: &str =
    "make it optional or give it a default, but note that an old contract which drops it will not act on it";
const NEW_SHAPE: &str = "give the new shape a new name and upgrade the readers first, since an old contract which \
                         dropped the field would not act on it";

/// `side` says which of the two writes: the old one for old data, and the new one for old readers.
pub fn check(old: &Composite, new: &Composite, side: Direction) -> Vec<Change> {
    let mut check = Check { side, changes: Vec::new(), seen: BTreeSet::new() };
    let (writer, reader) = check.old_and_new(old, new);
    check.composite(writer, reader, "");
    check.changes
}

struct Check {
    side: Direction,
    changes: Vec<Change>,
    /// Pairs already compared. A shared type's changes are named once, at its first place.
    seen: BTreeSet<(*const Document, *const Document)>,
}

impl Check {
    /// Turns a writer's and a reader's into the old one's and the new one's, or back.
    fn old_and_new<T>(&self, writer: T, reader: T) -> (T, T) {
        if self.side == Direction::OldData { (writer, reader) } else { (reader, writer) }
    }

    fn report(&mut self, path: &str, what: impl Into<String>, cure: &'static str) {
        self.changes.push(Change { path: path.into(), breaks: self.side, what: what.into(), cure });
    }

    fn report_difference(&mut self, path: &str, writer: String, reader: String, cure: &'static str) {
        let (was, is) = self.old_and_new(writer, reader);
        self.report(path, format!("it was {was}, and is {is}"), cure);
    }

    fn composite(&mut self, writer: &Composite, reader: &Composite, path: &str) {
        for written in &documents(writer) {
            let union = match reader {
                Composite::Union(union) => union,
                Composite::Document(document) => {
                    self.document(written, document, path);
                    continue;
                }
                Composite::Versions(versions) => {
                    self.versions(written, &versions.members, path);
                    continue;
                }
            };
            let tag =
                written.fields.iter().find(|field| field.stored() == union.stored).and_then(Field::constant);
            match union.tags.values.iter().position(|value| Some(value) == tag) {
                Some(index) => self.document(written, &union.members[index], path),
                None => {
                    let (what, cure) = match (tag.map(shown), self.side) {
                        (None, _) => ("the union's discriminator has changed".into(), BESIDE),
                        (Some(tag), Direction::OldData) => {
                            (format!("the member {tag} is gone"), "keep the member")
                        }
                        (Some(tag), _) => {
                            (format!("the member {tag} is new"), "upgrade every reader before writing it")
                        }
                    };
                    self.report(&joined(path, &union.discriminator), what, cure);
                }
            }
        }
    }

    /// A payload is read as the first version that it fits, which must be one that reads it with the same meaning.
    fn versions(&mut self, written: &Rc<Document>, versions: &[Composite], path: &str) {
        let may_fit =
            |version: &&Composite| !documents(version).iter().all(|reader| never_reads(written, reader));
        let first = versions.iter().find(may_fit).unwrap_or(&versions[0]);
        self.composite(&Composite::Document(written.clone()), first, path);
    }

    fn document(&mut self, writer: &Rc<Document>, reader: &Rc<Document>, path: &str) {
        if !self.seen.insert((Rc::as_ptr(writer), Rc::as_ptr(reader))) {
            return;
        }
        // Old data may hold a field that its last writer had already retired.
        let is_old_data = self.side == Direction::OldData;
        let sent = || writer.fields.iter().filter(move |field| is_old_data || !field.is_retired());
        let is_read = |written: &&Field| reader.reader_of(written.stored()).is_some();
        let mut unread: Vec<&Field> = sent().filter(|written| !is_read(written)).collect();
        let mut unwritten = Vec::new();
        for read in &reader.fields {
            let path = joined(path, &read.property);
            let sources: Vec<_> = sent().filter(|field| read.names.contains(&field.names[0])).collect();
            let is_same = |written: &&Field| {
                written.property == read.property
                    || written.names.iter().any(|name| read.names.contains(name))
            };
            match (&sources[..], sent().find(is_same)) {
                ([], None) => unwritten.push(read),
                ([], Some(written)) => {
                    unread.retain(|other| other.property != written.property);
                    self.report_move(&path, written, read);
                }
                ([written], _) => match sent().find(|other| other.property == read.property) {
                    Some(namesake) if namesake != *written => self.report_move(&path, namesake, read),
                    _ => self.field(written, read, &path),
                },
                _ => {
                    self.report(&path, "two fields are read as one", "take the other's name out of formerly")
                }
            }
        }
        self.unmatched(&unread, &unwritten, reader, path);
        self.kept(writer, reader, path);
    }

    fn report_move(&mut self, path: &str, written: &Field, read: &Field) {
        let stored = |field: &Field| format!("stored as {:?}", field.stored());
        self.report_difference(path, stored(written), stored(read), KEEP_NAME);
    }

    fn field(&mut self, written: &Field, read: &Field, path: &str) {
        if let (Presence::Default(one), Presence::Default(other)) = (&written.presence, &read.presence) {
            // Our encoders write a default out, but another sender may leave it to the reader.
            let [one, other] = [one, other].map(|holder| evm_bson::codegen::read::held(holder).ok());
            if one.and_then(|one| crate::rule::stored(&read.slot.ty, one).ok()).or(one) != other {
                self.report(
                    path,
                    "its default has changed, and with it what a payload without it means",
                    BESIDE,
                );
            }
        }
        if (written.is_optional() || written.is_retired()) && !read.is_optional() && !read.is_retired() {
            let other =
                if read.presence == Presence::Required { "required" } else { "filled in by a default" };
            self.report_difference(path, "optional".into(), other.into(), BESIDE);
        }
        self.slot(&written.slot, &read.slot, path);
    }

    /// Fields that only one side has.
    fn unmatched(&mut self, unread: &[&Field], unwritten: &[&Field], reader: &Document, path: &str) {
        let is_old_data = self.side == Direction::OldData;
        for read in unwritten.iter().filter(|read| read.presence == Presence::Required) {
            let (what, cure) = match is_old_data {
                true => ("it is new, and required", NEW_FIELD),
                false => {
                    ("it is no longer written, and old readers require it", "keep the field, or use versions")
                }
            };
            self.report(&joined(path, &read.property), what, cure);
        }
        for written in unread {
            let path = joined(path, &written.property);
            if is_old_data {
                self.report(
                    &path,
                    "it is gone",
                    "mark it retired(), or if it was renamed, keep its stored name with storedAs",
                );
            } else if reader.refuses(written.stored()) {
                self.report(&path, "it is new, and old readers refuse it", NEW_SHAPE);
            } else if let Some(gone) =
                unwritten.iter().find(|read| describe(&read.slot.ty) == describe(&written.slot.ty))
            {
                self.report(
                    &path,
                    format!("it is new where {:?} is gone, which looks like a rename", gone.property),
                    KEEP_NAME,
                );
            }
        }
    }

    /// A writer that keeps unknown fields may write any value under any name that it does not declare.
    fn kept(&mut self, writer: &Document, reader: &Document, path: &str) {
        if writer.unknown != Unknown::Keep {
            return;
        }
        let is_free = |name: &str| {
            let is_property = writer.fields.iter().any(|field| field.property == name);
            !is_property
                && writer.reader_of(name).is_none()
                && !writer.ignored.iter().any(|other| other == name)
        };
        let may_lose = match reader.unknown {
            Unknown::Keep => reader.taken_names().iter().any(|name| is_free(name) && !writer.refuses(name)),
            Unknown::Drop => self.side == Direction::OldData,
            Unknown::Refuse => true,
        };
        if may_lose {
            self.report(
                path,
                "unknown fields that one side keeps are lost or refused on the other",
                "leave the option unknown as it was",
            );
        }
        for read in reader.fields.iter().filter(|read| read.names.iter().any(|name| is_free(name))) {
            if read.slot.ty != Type::Any || read.names.len() > 1 {
                let what = "a kept field of any type may already have its name";
                self.report(
                    &joined(path, &read.property),
                    what,
                    "declare it as any(), or give the new shape a new name",
                );
            }
        }
    }

    fn slot(&mut self, writer: &Slot, reader: &Slot, path: &str) {
        if writer.is_nullable && !reader.is_nullable && reader.ty != Type::Any {
            self.report_difference(path, "nullable".into(), "never null".into(), BESIDE);
        }
        let is_read = match (&writer.ty, &reader.ty) {
            (Type::Composite(writer), Type::Composite(reader)) => {
                return self.composite(writer, reader, path);
            }
            (Type::Array(writer), Type::Array(reader)) => {
                self.slot(&writer.item, &reader.item, path);
                is_within(writer.length, reader.length)
            }
            (writer, reader) => reads(writer, reader),
        };
        if !is_read {
            self.report_difference(path, describe(&writer.ty), describe(&reader.ty), BESIDE);
        }
    }
}

fn documents(composite: &Composite) -> Vec<Rc<Document>> {
    match composite {
        Composite::Document(document) => [document.clone()].into(),
        Composite::Union(union) => union.members.clone(),
        Composite::Versions(versions) => versions.members.iter().flat_map(documents).collect(),
    }
}

/// Whether the reader surely refuses all that the writer writes.
fn never_reads(writer: &Document, reader: &Document) -> bool {
    let always_refused = writer.current().filter(|field| !field.is_optional()).any(|written| {
        match (reader.reader_of(written.stored()), written.constant()) {
            (None, _) => reader.refuses(written.stored()),
            (Some(read), Some(_)) => !reads(&written.slot.ty, &read.slot.ty),
            _ => false,
        }
    });
    let is_written = |read: &Field| writer.current().any(|written| read.names.contains(&written.names[0]));
    let always_missing =
        reader.fields.iter().any(|read| read.presence == Presence::Required && !is_written(read));
    always_refused || always_missing && writer.unknown != Unknown::Keep
}
