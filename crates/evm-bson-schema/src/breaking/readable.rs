//! Whether one schema reads all that another writes, with the same meaning.

use alloc::collections::BTreeSet;
use alloc::{format, rc::Rc, string::String, vec::Vec};

use evm_bson::Value;
use evm_bson::codegen::NO_LIMIT;

use super::{Change, Direction};
use crate::model::{Composite, Document, Field, Integer, Presence, Slot, Type, Unknown};
use crate::spelling::shown;

const BESIDE: &str = "keep this field as it was, and add an optional one beside it";
const KEEP_NAME: &str = "keep the stored name with storedAs, and rename only the property";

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
        for written in writer.documents() {
            let Composite::Union(union) = reader else {
                self.document(written, &reader.documents()[0], path);
                continue;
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

    fn document(&mut self, writer: &Rc<Document>, reader: &Rc<Document>, path: &str) {
        if !self.seen.insert((Rc::as_ptr(writer), Rc::as_ptr(reader))) {
            return;
        }
        let is_read = |written: &&Field| reader.reader_of(written.stored()).is_some();
        let mut unread: Vec<&Field> = writer.fields.iter().filter(|written| !is_read(written)).collect();
        let mut unwritten = Vec::new();
        for read in &reader.fields {
            let path = joined(path, &read.property);
            let sources: Vec<_> =
                writer.fields.iter().filter(|field| read.names.contains(&field.names[0])).collect();
            let is_same = |written: &&Field| {
                written.property == read.property
                    || written.names.iter().any(|name| read.names.contains(name))
            };
            match (&sources[..], writer.fields.iter().find(is_same)) {
                ([], None) => unwritten.push(read),
                ([], Some(written)) => {
                    unread.retain(|other| other.property != written.property);
                    self.report_move(&path, written, read);
                }
                ([written], _) => match writer.fields.iter().find(|other| other.property == read.property) {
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
        if written.is_optional() && !read.is_optional() {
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
                true => ("it is new, and required", "make it optional, or give it a default"),
                false => ("it is gone", "keep the field"),
            };
            self.report(&joined(path, &read.property), what, cure);
        }
        for written in unread {
            let path = joined(path, &written.property);
            if is_old_data {
                self.report(
                    &path,
                    "it is gone",
                    "keep the field, or if it was renamed, keep its stored name with storedAs",
                );
            } else if reader.refuses(written.stored()) {
                self.report(&path, "it is new, and old readers refuse it", "give the new shape a new name");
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
                is_within(writer.max, reader.max)
            }
            (writer, reader) => reads(writer, reader),
        };
        if !is_read {
            self.report_difference(path, describe(&writer.ty), describe(&reader.ty), BESIDE);
        }
    }
}

fn joined(path: &str, property: &str) -> String {
    if path.is_empty() { property.into() } else { format!("{path}.{property}") }
}

fn is_within(written: Option<usize>, read: Option<usize>) -> bool {
    written.unwrap_or(NO_LIMIT) <= read.unwrap_or(NO_LIMIT)
}

/// For single values.
fn reads(writer: &Type, reader: &Type) -> bool {
    match (writer, reader) {
        (_, Type::Any) => true,
        (Type::Choice(choices), _) => choices.values.iter().all(|value| reads_choice(value, reader)),
        (Type::Boolean, _) => [false, true].into_iter().all(|flag| reads_choice(&flag.into(), reader)),
        (Type::Integer(written), _) => reads_integers(written.is_signed, written.magnitude_bits(), reader),
        (Type::Decimal { scale: Some(0) }, Type::Integer(Integer { is_signed: true, bits: 256, .. })) => true,
        // With more decimals, the largest amounts no longer fit an int256 of units.
        (Type::Decimal { scale: written }, Type::Decimal { scale: read }) => {
            read.is_none() || read == written
        }
        (Type::String { max: written }, Type::String { max: read }) => is_within(*written, *read),
        (Type::Bytes { length, max }, Type::Bytes { length: None, max: read }) => {
            is_within(length.or(*max), *read)
        }
        _ => writer == reader,
    }
}

/// Whether every integer whose magnitude has this many bits is read.
fn reads_integers(has_negatives: bool, bits: u32, reader: &Type) -> bool {
    // 2^112 has 34 digits, and 10 is below 2^(10/3).
    match *reader {
        Type::Integer(read) => bits <= read.magnitude_bits() && (read.is_signed || !has_negatives),
        Type::Decimal { scale } => {
            bits <= 112 && bits + (10 * u32::from(scale.unwrap_or(0))).div_ceil(3) < 256
        }
        Type::Double => bits < 53,
        _ => false,
    }
}

fn reads_choice(value: &Value, reader: &Type) -> bool {
    match (value, reader) {
        (_, Type::Choice(choices)) => choices.values.contains(value),
        (Value::String(text), Type::String { max }) => is_within(Some(text.len()), *max),
        (Value::Int32(number), _) => {
            let magnitude = if *number < 0 { !number } else { *number };
            reads_integers(*number < 0, 32 - magnitude.leading_zeros(), reader)
        }
        (Value::Boolean(_), Type::Boolean) | (Value::Double(_), Type::Double) => true,
        _ => false,
    }
}

/// As a schema declares it.
fn describe(ty: &Type) -> String {
    let limited = |name: &str, option: &str, limit: Option<usize>| {
        limit.map_or_else(|| name.into(), |limit| format!("{name}({{ {option}: {limit} }})"))
    };
    match ty {
        Type::Boolean => "boolean".into(),
        Type::Integer(integer) => integer.name(),
        Type::Double => "double".into(),
        Type::Decimal { scale } => limited("decimal", "scale", scale.map(usize::from)),
        Type::String { max } => limited("string", "max", *max),
        Type::Bytes { length: None, max } => limited("bytes", "max", *max),
        Type::Bytes { length, .. } => limited("bytes", "length", *length),
        Type::Date => "date".into(),
        Type::Address => "address".into(),
        Type::ObjectId => "objectId".into(),
        Type::Uuid => "uuid".into(),
        Type::Any => "any".into(),
        Type::Choice(choices) => crate::notes::choices(choices),
        Type::Array(array) => limited("array", "max", array.max),
        Type::Composite(Composite::Document(_)) => "document".into(),
        Type::Composite(Composite::Union(_)) => "union".into(),
    }
}
