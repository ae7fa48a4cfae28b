use alloc::{string::String, vec::Vec};

use super::{Elements, NameFilter, RawElement, RawValue, first_duplicate};
use crate::codegen::read::value_of;
use crate::spec::EMPTY_DOCUMENT_SIZE;
use crate::{Error, ErrorKind, MAX_SIZE, Result, Step};

/// A document or an array, read in place.
///
/// Making one checks its frame only. Each element is checked as it is reached, and
/// [`validate`](Self::validate) checks them all.
///
/// ```
/// use evm_bson::{RawDocument, RawValue, doc};
///
/// let bytes = doc! { "items": [{ "qty": 3 }] }.to_bytes()?;
/// let document = RawDocument::new(&bytes)?;
/// assert_eq!(document.get_path("items.0.qty")?, Some(RawValue::Int32(3)));
/// # Ok::<(), evm_bson::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct RawDocument<'a> {
    pub(super) bytes: &'a [u8],
    /// Where `bytes` starts in the top document.
    pub(super) offset: u32,
    pub(super) depth: u8,
    pub(super) is_array: bool,
}

impl<'a> RawDocument<'a> {
    /// Checks that `bytes` is exactly one document's frame, within the size limit.
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        if bytes.len() <= MAX_SIZE && Self::is_framed(bytes) {
            Ok(Self { bytes, offset: 0, depth: 1, is_array: false })
        } else {
            Err(frame_error(bytes))
        }
    }

    /// Whether `bytes` looks like BSON: its length prefix matches and it ends in zero.
    #[inline]
    pub fn is_framed(bytes: &[u8]) -> bool {
        matches!(*bytes, [a, b, c, d, .., 0] if u32::from_le_bytes([a, b, c, d]) as usize == bytes.len())
    }

    /// The document's bytes, frame included.
    pub fn as_bytes(&self) -> &'a [u8] {
        self.bytes
    }

    pub(crate) fn is_array(&self) -> bool {
        self.is_array
    }

    /// Where the document starts, counted from the start of the top document.
    pub fn offset(&self) -> usize {
        self.offset as usize
    }

    /// The elements in order. The iterator ends after its first error.
    #[inline]
    pub fn iter(&self) -> Elements<'a> {
        Elements::new(&self.bytes[4..self.bytes.len() - 1], self.offset + 4, self.depth)
    }

    /// The first element of this name, or at this position in an array. A linear scan.
    pub fn find(&self, name: &str) -> Result<Option<RawElement<'a>>> {
        let position = if self.is_array { parse_index(name) } else { None };
        for (index, element) in self.iter().enumerate() {
            let element = element?;
            if position == Some(index) || (!self.is_array && element.name_bytes() == name.as_bytes()) {
                return Ok(Some(element));
            }
        }
        Ok(None)
    }

    /// The value that [`find`](Self::find) leads to.
    pub fn get(&self, name: &str) -> Result<Option<RawValue<'a>>> {
        self.get_nested([name])
    }

    /// The value at a dotted path, such as `items.3.price`.
    pub fn get_path(&self, path: &str) -> Result<Option<RawValue<'a>>> {
        self.get_nested(path.split('.'))
    }

    /// The value at a path given as separate names, which may hold dots.
    pub fn get_nested<'n>(&self, names: impl IntoIterator<Item = &'n str>) -> Result<Option<RawValue<'a>>> {
        let mut value = RawValue::Document(*self);
        for name in names {
            let (RawValue::Document(parent) | RawValue::Array(parent)) = value else { return Ok(None) };
            let found = parent.find(name).and_then(|found| found.as_ref().map(value_of).transpose());
            let Some(found) = found.map_err(|error| self.locate(error))? else { return Ok(None) };
            value = found;
        }
        Ok(Some(value))
    }

    /// Checks structure, depth, UTF-8 and unique names at every level, and reports the first fault.
    pub fn validate(&self) -> Result<()> {
        self.check().map_err(|error| self.locate(error))
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.for_each_unique(|element| {
            if !self.is_array {
                element.name()?;
            }
            value_of(&element)?.child().map_or(Ok(()), |child| child.check())
        })
    }

    /// Refuses a name that appears twice at this level.
    pub fn check_unique_names(&self) -> Result<()> {
        match first_duplicate(self.iter()) {
            Some(offset) if !self.is_array => Err(ErrorKind::DuplicateName.at(offset)),
            _ => Ok(()),
        }
    }

    /// Visits each element, and refuses duplicate names. Of two faults, the earlier one is reported.
    #[inline]
    pub(crate) fn for_each_unique(&self, mut visit: impl FnMut(RawElement<'a>) -> Result<()>) -> Result<()> {
        let mut names = NameFilter::default();
        let outcome = self.iter().try_for_each(|element| {
            let element = element?;
            names.add(element.name_bytes());
            visit(element)
        });
        if self.is_array || !names.may_repeat() {
            return outcome;
        }
        match (self.check_unique_names(), outcome) {
            (Err(duplicate), Err(other)) if other.offset() < duplicate.offset() => Err(other),
            (unique, outcome) => unique.and(outcome),
        }
    }

    /// Adds the path of the field that holds the error's offset. Found afterwards, so reading tracks nothing.
    #[cold]
    pub fn locate(&self, error: Error) -> Error {
        let Some(offset) = error.offset() else { return error };
        let mut path = Vec::new();
        let mut level = Some(*self);
        while let Some(document) = level.take() {
            let mut elements = document.iter();
            let mut index = 0usize;
            while let Some(name) = elements.peek_name().filter(|_| elements.offset() <= offset) {
                let element = elements.next_outlined().and_then(Result::ok);
                if element.is_none_or(|element| offset < element.end()) {
                    path.push(if document.is_array {
                        Step::Index(index)
                    } else {
                        Step::Name(String::from_utf8_lossy(name).into_owned())
                    });
                    level = element.and_then(|element| element.inner());
                    break;
                }
                index += 1;
            }
        }
        path.into_iter().rev().fold(error, Error::behind)
    }
}

impl PartialEq for RawDocument<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes
    }
}

impl<'a> IntoIterator for RawDocument<'a> {
    type Item = Result<RawElement<'a>>;
    type IntoIter = Elements<'a>;

    #[inline]
    fn into_iter(self) -> Elements<'a> {
        self.iter()
    }
}

/// Only the usual spelling of a number is a position: not `+1` or `01`.
fn parse_index(name: &str) -> Option<usize> {
    name.parse().ok().filter(|&index: &usize| itoa::Buffer::new().format(index) == name)
}

#[cold]
fn frame_error(bytes: &[u8]) -> Error {
    let actual = bytes.len();
    let declared = match bytes.first_chunk() {
        _ if actual > MAX_SIZE => return Error::too_large().or_at(0),
        Some(prefix) if actual >= EMPTY_DOCUMENT_SIZE => i32::from_le_bytes(*prefix),
        _ => return ErrorKind::Truncated.because("a document has at least 5 bytes").or_at(0),
    };
    let kind = match usize::try_from(declared) {
        Ok(declared) if declared == actual => return ErrorKind::MissingTerminator.at(actual - 1),
        Ok(declared) if declared > actual => ErrorKind::Truncated,
        _ => ErrorKind::InvalidLength,
    };
    kind.because(alloc::format!("the document declares {declared} bytes and has {actual}")).or_at(0)
}
