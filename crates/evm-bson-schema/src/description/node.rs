//! One object of a description, whose keys are checked as they are read.

use alloc::{format, string::String, vec::Vec};

use evm_bson::{Document, Error, Result, Value};

use crate::invalid;

#[derive(Clone, Copy)]
pub struct Node<'a>(pub &'a Document);

impl<'a> Node<'a> {
    pub fn of(value: &'a Value) -> Option<Self> {
        let Value::Document(document) = value else { return None };
        Some(Self(document))
    }

    /// Refuses any other key, since a misspelt limit would limit nothing.
    pub fn allow(self, keys: &[&str], other_keys: &[&str]) -> Result<()> {
        let allowed = [&["type"], keys, other_keys].concat();
        match self.0.iter().find(|(key, _)| !allowed.contains(key)) {
            Some((key, _)) => Err(invalid(format!("the key {key:?} is not one of {}", allowed.join(", ")))),
            None => Ok(()),
        }
    }

    pub fn get(self, key: &str) -> Option<&'a Value> {
        self.0.get(key)
    }

    pub fn text(self, key: &str) -> Result<Option<&'a str>> {
        self.get(key).map(|value| text_of(value).ok_or_else(|| must_be(key, "a string"))).transpose()
    }

    pub fn flag(self, key: &str) -> Result<bool> {
        match self.get(key) {
            None => Ok(false),
            Some(&Value::Boolean(flag)) => Ok(flag),
            Some(_) => Err(must_be(key, "true or false")),
        }
    }

    /// A whole number from zero to `most`.
    pub fn count(self, key: &str, most: usize) -> Result<Option<usize>> {
        let count_of = |value: &Value| match as_javascript(value) {
            Value::Int32(count) => usize::try_from(count).ok().filter(|&count| count <= most),
            _ => None,
        };
        let wrong = || must_be(key, &format!("a whole number from 0 to {most}"));
        self.get(key).map(|value| count_of(value).ok_or_else(wrong)).transpose()
    }

    pub fn list<T>(self, key: &str, expected: &str, item: impl Fn(&'a Value) -> Option<T>) -> Result<Vec<T>> {
        let items = match self.get(key) {
            Some(Value::Array(items)) => items.iter().map(item).collect(),
            _ => None,
        };
        items.ok_or_else(|| must_be(key, &format!("a list of {expected}")))
    }

    /// A list of strings that may be left out.
    pub fn names(self, key: &str) -> Result<Vec<String>> {
        match self.get(key) {
            Some(_) => self.list(key, "strings", |value| text_of(value).map(String::from)),
            None => Ok(Vec::new()),
        }
    }
}

pub fn must_be(key: &str, expected: &str) -> Error {
    invalid(format!("\"{key}\" must be {expected}"))
}

pub fn text_of(value: &Value) -> Option<&str> {
    let Value::String(text) = value else { return None };
    Some(text)
}

/// JavaScript has one kind of number, which it writes as an int32 where it can, and else as a double.
pub fn as_javascript(value: &Value) -> Value {
    match *value {
        Value::Int64(number) => Value::Double(number as f64),
        Value::Double(number) if f64::from(number as i32) == number => Value::Int32(number as i32),
        _ => value.clone(),
    }
}

/// A string, a boolean or a number.
pub fn choice_of(value: &Value) -> Option<Value> {
    let value = as_javascript(value);
    matches!(value, Value::String(_) | Value::Boolean(_) | Value::Int32(_) | Value::Double(_))
        .then_some(value)
}
