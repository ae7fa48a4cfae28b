use alloc::{borrow::ToOwned, string::String, vec::Vec};

use crate::text::OwnedText;
use crate::value::ValueOf;
use crate::{RawDocument, RawElement, Result, Value, Writer};

/// An owned document with UTF-8 text: an ordered map from names to values.
///
/// ```
/// use evm_bson::{Document, Value, doc};
///
/// let mut order = doc! { "qty": 3 };
/// order.insert("paid", true);
/// let read = Document::from_bytes(&order.to_bytes()?)?;
/// assert_eq!(read.get("paid"), Some(&Value::Boolean(true)));
/// # Ok::<(), evm_bson::Error>(())
/// ```
pub type Document = DocumentOf<String>;

/// An owned document. Use it as [`Document`], or as [`bson_utils::BsonDocument`](crate::bson_utils::BsonDocument).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DocumentOf<S> {
    pub(crate) fields: Vec<(S, ValueOf<S>)>,
}

/// BsonUtils keeps duplicate names; everything else refuses them.
#[derive(Clone, Copy)]
pub(crate) enum Checks {
    All,
    KeepDuplicates,
}

impl<S: OwnedText> DocumentOf<S> {
    /// An empty document.
    pub const fn new() -> Self {
        Self { fields: Vec::new() }
    }

    /// The number of fields.
    pub fn len(&self) -> usize {
        self.fields.len()
    }

    /// Whether there are no fields.
    pub fn is_empty(&self) -> bool {
        self.fields.is_empty()
    }

    /// The first value of this name. A linear scan.
    pub fn get(&self, name: impl AsRef<[u8]>) -> Option<&ValueOf<S>> {
        self.position(name.as_ref()).map(|index| &self.fields[index].1)
    }

    /// The first value of this name, to change in place. A linear scan.
    pub fn get_mut(&mut self, name: impl AsRef<[u8]>) -> Option<&mut ValueOf<S>> {
        self.position(name.as_ref()).map(|index| &mut self.fields[index].1)
    }

    /// Replaces the value of this name in place and returns the old one, or adds a field at the end.
    pub fn insert(&mut self, name: impl Into<S>, value: impl Into<ValueOf<S>>) -> Option<ValueOf<S>> {
        let name = name.into();
        if let Some(slot) = self.get_mut(&name) {
            return Some(core::mem::replace(slot, value.into()));
        }
        self.fields.push((name, value.into()));
        None
    }

    /// Takes out the first value of this name, and keeps the order of the rest.
    pub fn remove(&mut self, name: impl AsRef<[u8]>) -> Option<ValueOf<S>> {
        self.position(name.as_ref()).map(|index| self.fields.remove(index).1)
    }

    /// The fields in order.
    pub fn iter(&self) -> Fields<'_, S> {
        Fields(self.fields.iter())
    }

    /// The BSON bytes. Fails on a zero byte in a name, and past the size or depth limit.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut writer = Writer::new();
        self.write(&mut writer)?;
        writer.finish()
    }

    pub(crate) fn write(&self, writer: &mut Writer) -> Result<()> {
        self.iter().try_for_each(|(name, value)| value.write(writer.name(name)?))
    }

    pub(crate) fn read(raw: RawDocument<'_>, checks: Checks) -> Result<Self> {
        let mut fields = Vec::new();
        let mut add = |element: RawElement<'_>| {
            let name = element.name_as::<S::Borrowed>()?.to_owned();
            fields.push((name, ValueOf::read(element.value_as()?, checks)?));
            Ok(())
        };
        match checks {
            Checks::All => raw.for_each_unique(add)?,
            Checks::KeepDuplicates => raw.iter().try_for_each(|element| add(element?))?,
        }
        Ok(Self { fields })
    }

    fn position(&self, name: &[u8]) -> Option<usize> {
        self.fields.iter().position(|(field, _)| field.as_ref() == name)
    }
}

impl Document {
    /// Reads a document, with every check of [`RawDocument::validate`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let raw = RawDocument::new(bytes)?;
        Self::read(raw, Checks::All).map_err(|error| raw.locate(error))
    }
}

impl<S> IntoIterator for DocumentOf<S> {
    type Item = (S, ValueOf<S>);
    type IntoIter = alloc::vec::IntoIter<Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        self.fields.into_iter()
    }
}

impl<'a, S: OwnedText> IntoIterator for &'a DocumentOf<S> {
    type Item = (&'a S::Borrowed, &'a ValueOf<S>);
    type IntoIter = Fields<'a, S>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// A document's names and values, in order.
#[derive(Clone, Debug)]
pub struct Fields<'a, S>(core::slice::Iter<'a, (S, ValueOf<S>)>);

impl<'a, S: OwnedText> Iterator for Fields<'a, S> {
    type Item = (&'a S::Borrowed, &'a ValueOf<S>);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(name, value)| (name.borrow(), value))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<S: OwnedText> ExactSizeIterator for Fields<'_, S> {}

/// As with [`insert`](DocumentOf::insert), a repeated name keeps its first place and its last value.
impl<N: Into<String>, V: Into<Value>> FromIterator<(N, V)> for Document {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(fields: I) -> Self {
        let mut places = alloc::collections::BTreeMap::new();
        let mut document = Self::new();
        for (name, value) in fields {
            let name: String = name.into();
            let place = *places.entry(name.clone()).or_insert(document.len());
            match document.fields.get_mut(place) {
                Some(field) => field.1 = value.into(),
                None => document.fields.push((name, value.into())),
            }
        }
        document
    }
}
