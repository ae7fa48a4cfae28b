//! What the comments of generated types say, in both languages.

use alloc::{format, string::String, vec, vec::Vec};

use crate::model::{Choices, Document, Field, Presence, Type, Unknown};
use crate::spelling::{quoted, shown};

pub fn choices(choices: &Choices) -> String {
    choices.values.iter().map(shown).collect::<Vec<_>>().join(" or ")
}

pub fn document(document: &Document) -> String {
    let mut text = String::from(match document.unknown {
        Unknown::Refuse => "A document that refuses fields which are not declared.",
        _ => "A document. Fields that are not declared are checked, then dropped.",
    });
    for field in &document.fields {
        if let Some(value) = field.constant() {
            text += &format!(" Its field {} is always {}.", quoted(field.stored()), shown(value));
        }
    }
    text
}

/// Sentences on a field that is held in `member`.
pub fn field(field: &Field, member: &str) -> Vec<String> {
    let mut notes = limits(&field.slot.ty);
    if field.stored() != member {
        notes.push(format!("Stored as {}.", quoted(field.stored())));
    }
    notes.extend(field.names[1..].iter().map(|name| format!("Also read from {}.", quoted(name))));
    if let Presence::Default(_) = field.presence {
        notes.push("Has a default.".into());
    }
    notes
}

/// What an integer or a `bytesN` stands for.
pub fn solidity_units(ty: &Type) -> Vec<String> {
    match ty {
        Type::Decimal { scale: Some(scale) } => vec![format!("In units of 10^-{scale}.")],
        Type::Date => vec!["Milliseconds since 1970.".into()],
        Type::ObjectId => vec!["An ObjectId.".into()],
        Type::Uuid => vec!["A UUID.".into()],
        Type::Array(array) => solidity_units(&array.item.ty),
        _ => Vec::new(),
    }
}

/// What a Rust type holds more of than the schema allows.
pub fn rust_units(ty: &Type) -> Vec<String> {
    match ty {
        Type::Decimal { scale: Some(scale) } => vec![format!("Exact at {scale} decimals.")],
        Type::Integer(integer) if !integer.bits.is_power_of_two() => {
            vec![format!("Fits {} bits.", integer.bits)]
        }
        Type::Uuid => vec!["A UUID.".into()],
        Type::Array(array) => rust_units(&array.item.ty),
        _ => Vec::new(),
    }
}

fn limits(ty: &Type) -> Vec<String> {
    match ty {
        Type::String { max: Some(max) } | Type::Bytes { max: Some(max), .. } => {
            vec![format!("At most {max} bytes.")]
        }
        Type::Bytes { length: Some(length), .. } if ty.fixed_bytes().is_none() => {
            vec![format!("Exactly {length} bytes.")]
        }
        Type::Choice(values) if !values.is_text() => vec![format!("One of {}.", choices(values))],
        Type::Array(array) => {
            let each =
                limits(&array.item.ty).into_iter().map(|note| format!("Each item: {}", note.to_lowercase()));
            array.max.map(|max| format!("At most {max} items.")).into_iter().chain(each).collect()
        }
        _ => Vec::new(),
    }
}
