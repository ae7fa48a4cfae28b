//! The strict decoder. It borrows its input and builds nothing, so a visitor decides what the values become.

use evm_bson::{Error, ErrorKind, Result, Text};

use crate::parameters::{Shape, Type};
use crate::{MAX_DATA, Parameters, Scalar, Word};

/// The kind of a group of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// `T[]`.
    Array,
    /// `T[n]`.
    FixedArray,
    /// A struct.
    Tuple,
}

/// Receives checked values in order. An error from it ends the decoding.
pub trait Visitor<'a> {
    /// A word that holds a value of this type.
    fn scalar(&mut self, scalar: Scalar, word: &'a Word) -> Result<()>;
    /// A `bytes`. `ordinal` is its type's position among all the `bytes` of the signature.
    fn bytes(&mut self, bytes: &'a [u8], ordinal: usize) -> Result<()>;
    /// A `string`.
    fn string(&mut self, text: &'a str) -> Result<()>;
    /// The next `count` values form a group.
    fn begin(&mut self, group: Group, count: usize);
    /// The innermost group is complete.
    fn end(&mut self, group: Group);
}

impl Parameters {
    /// Decodes `data` into a visitor. As in Solidity, bytes may trail, and the last value may lack its padding.
    /// An error's path is of positions, such as `1.3`.
    pub fn visit<'a>(&self, data: &'a [u8], visitor: &mut dyn Visitor<'a>) -> Result<()> {
        Decoder::new(data, visitor)?.sequence(&mut self.0.iter(), 0)
    }
}

pub(crate) struct Decoder<'a, 'v> {
    data: &'a [u8],
    /// How many more bytes may be read. Offsets may overlap, so a small input could stand for a huge value.
    budget: usize,
    pub(crate) visitor: &'v mut dyn Visitor<'a>,
}

impl<'a, 'v> Decoder<'a, 'v> {
    pub(crate) fn new(data: &'a [u8], visitor: &'v mut dyn Visitor<'a>) -> Result<Self> {
        if data.len() > MAX_DATA {
            return Err(too_large());
        }
        Ok(Self { data, budget: 2 * data.len() + 4096, visitor })
    }

    fn sequence(&mut self, types: &mut dyn Iterator<Item = &Type>, base: usize) -> Result<()> {
        let mut head = base;
        for (index, item) in types.enumerate() {
            self.value(item, base, head).map_err(|error| error.within_item(index))?;
            head += item.head_size();
        }
        Ok(())
    }

    /// The value whose head is at `head`, in a sequence that starts at `base`.
    pub(crate) fn value(&mut self, item: &Type, base: usize, head: usize) -> Result<()> {
        let start = if item.size.is_some() { head } else { base + self.number(head)? };
        match &item.shape {
            Shape::Scalar(scalar) => {
                let word = self.word(start)?;
                self.scalar(*scalar, word).map_err(|error| error.or_at(start))
            }
            Shape::Bytes(ordinal) => {
                let bytes = self.sized(start)?;
                self.visitor.bytes(bytes, *ordinal)
            }
            Shape::String => {
                let text = str::from_bytes(self.sized(start)?);
                self.visitor.string(text.map_err(|valid| ErrorKind::InvalidUtf8.at(start + 32 + valid))?)
            }
            Shape::Tuple(items) => self.group(Group::Tuple, items.len(), &mut items.iter(), start),
            Shape::Array(item, fixed) => {
                let (group, count, start) = match fixed {
                    Some(count) => (Group::FixedArray, *count, start),
                    None => (Group::Array, self.number(start)?, start + 32),
                };
                if count.saturating_mul(item.head_size()) > self.data.len().saturating_sub(start) {
                    return Err(ErrorKind::Truncated
                        .because("the array has more items than the data")
                        .or_at(start));
                }
                self.group(group, count, &mut core::iter::repeat_n(&**item, count), start)
            }
        }
    }

    pub(crate) fn scalar(&mut self, scalar: Scalar, word: &'a Word) -> Result<()> {
        if scalar.holds(word) {
            self.visitor.scalar(scalar, word)
        } else {
            Err(scalar.misfit(ErrorKind::InvalidAbiData))
        }
    }

    fn group(
        &mut self,
        group: Group,
        count: usize,
        types: &mut dyn Iterator<Item = &Type>,
        base: usize,
    ) -> Result<()> {
        self.visitor.begin(group, count);
        self.sequence(types, base)?;
        self.visitor.end(group);
        Ok(())
    }

    fn take(&mut self, start: usize, length: usize) -> Result<&'a [u8]> {
        let bytes = self.data.get(start..start + length).ok_or_else(|| ErrorKind::Truncated.at(start))?;
        self.budget = self.budget.checked_sub(length).ok_or_else(|| {
            ErrorKind::TooLarge.because("overlapping offsets make the values over twice the size of the data")
        })?;
        Ok(bytes)
    }

    fn word(&mut self, start: usize) -> Result<&'a Word> {
        Ok(&self.take(start, 32)?.as_chunks().0[0])
    }

    /// An offset or a length. None can exceed the data's size, so sums of them cannot overflow.
    fn number(&mut self, start: usize) -> Result<usize> {
        small_number(self.word(start)?).filter(|&number| number <= self.data.len()).ok_or_else(|| {
            ErrorKind::Truncated.because("an offset or a length points past the end").or_at(start)
        })
    }

    fn sized(&mut self, start: usize) -> Result<&'a [u8]> {
        let length = self.number(start)?;
        self.take(start + 32, length)
    }
}

/// A word's value, if it is below 2^31.
pub(crate) fn small_number(word: &Word) -> Option<usize> {
    let number = i32::from_be_bytes(word.as_chunks().0[7]);
    usize::try_from(number).ok().filter(|_| word[..28] == [0; 28])
}

pub(crate) fn too_large() -> Error {
    ErrorKind::TooLarge.because("ABI data holds at most 32 MiB")
}
