//! One object of a description, whose keys are checked as they are read.

use alloc::{format, string::String, vec::Vec};

use evm_bson::codegen::read::{self, Entries};
use evm_bson::{Error, RawDocument, RawValue, Result, Value};

use crate::invalid;

/// Part of a document that is already validated.
#[derive(Clone, Copy)]
pub struct Node<'a>(pub RawDocument<'a>);

impl<'a> Node<'a> {
    pub fn of(value: RawValue<'a>) -> Option<Self> {
        let RawValue::Document(document) = value else { return None };
        Some(Self(document))
    }

    /// Refuses any other key, since a misspelt limit would limit nothing.
    pub fn allow(self, keys: &[&[&str]]) -> Result<()> {
        let allowed = keys.concat();
        match Entries::of(self.0).flatten().map(|entry| entry.name).find(|key| !allowed.contains(key)) {
            Some(key) => Err(invalid(format!("the key \"{key}\" is not one of {}", allowed.join(", ")))),
            None => Ok(()),
        }
    }

    #[inline(never)]
    pub fn get(self, key: &str) -> Option<RawValue<'a>> {
        Some(Entries::of(self.0).named(key).ok()??.value)
    }

    pub fn text(self, key: &str) -> Result<Option<&'a str>> {
        self.get(key).map(|value| text_of(value).ok_or_else(|| must_be(key, "a string"))).transpose()
    }

    pub fn required_text(self, key: &str) -> Result<&'a str> {
        self.text(key)?.ok_or_else(|| must_be(key, "a string"))
    }

    pub fn flag(self, key: &str) -> Result<bool> {
        self.get(key)
            .map_or(Ok(false), |value| read::boolean(value).map_err(|_| must_be(key, "true or false")))
    }

    /// A whole number from zero to `most`.
    pub fn count(self, key: &str, most: usize) -> Result<Option<usize>> {
        let count_of = |value| match read::choice(value) {
            RawValue::Int32(count) => usize::try_from(count).ok().filter(|&count| count <= most),
            _ => None,
        };
        let wrong = || must_be(key, &format!("a whole number from 0 to {most}"));
        self.get(key).map(|value| count_of(value).ok_or_else(wrong)).transpose()
    }

    pub fn list<T>(self, key: &str, expected: &str, item: fn(RawValue<'a>) -> Option<T>) -> Result<Vec<T>> {
        let items = self.items(key).and_then(|items| items.into_iter().map(item).collect());
        items.ok_or_else(|| must_be(key, &format!("a list of {expected}")))
    }

    /// A list of strings that may be left out.
    pub fn names(self, key: &str) -> Result<Vec<String>> {
        match self.get(key) {
            Some(_) => self.list(key, "strings", |value| text_of(value).map(String::from)),
            None => Ok(Vec::new()),
        }
    }

    fn items(self, key: &str) -> Option<Vec<RawValue<'a>>> {
        let RawValue::Array(items) = self.get(key)? else { return None };
        Entries::of(items).map(|item| Some(item.ok()?.value)).collect()
    }
}

pub fn must_be(key: &str, expected: &str) -> Error {
    invalid(format!("\"{key}\" must be {expected}"))
}

fn text_of(value: RawValue<'_>) -> Option<&str> {
    let RawValue::String(text) = value else { return None };
    Some(text)
}

/// A string, a boolean, or a finite number as JavaScript writes it: an int32 where it can be, and else a double.
pub fn choice_of(value: RawValue<'_>) -> Option<Value> {
    match read::choice(value) {
        RawValue::String(text) => Some(Value::String(text.into())),
        RawValue::Boolean(flag) => Some(Value::Boolean(flag)),
        RawValue::Int32(number) => Some(Value::Int32(number)),
        RawValue::Int64(number) => choice_of(RawValue::Double(number as f64)),
        RawValue::Double(number) if number.is_finite() => Some(Value::Double(number)),
        _ => None,
    }
}
