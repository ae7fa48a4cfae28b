//! Calldata as solc's decoder reads it, which is more lenient about offsets than our own.

use alloc::vec::Vec;

use evm_bson::bson_utils::{self, BsonDocument, BsonMap, BsonValue};
use evm_bson::{Block, Civil, ErrorKind, MAX_SIZE, Result};

use crate::decode::small_number;
use crate::parameters::{Shape, parse_signature};
use crate::{Scalar, Word};

const SELECTOR_SIZE: usize = 4;

/// A call's arguments, already checked against its signature. Each is a list: of one item, unless it is a `bytes[]`.
pub(super) struct Arguments<'a> {
    values: Vec<Vec<&'a [u8]>>,
    pub(super) block: Block,
}

impl<'a> Arguments<'a> {
    pub(super) fn read(signature: &str, calldata: &'a [u8], block: Block) -> Option<Self> {
        let mut values = Vec::new();
        for (index, item) in parse_signature(signature).ok()?.1.0.iter().enumerate() {
            let head = word_at(calldata, SELECTOR_SIZE + 32 * index)?;
            let start = || Some(SELECTOR_SIZE + small_number(head)?);
            values.push(match item.shape {
                Shape::Scalar(scalar) => alloc::vec![scalar.holds(head).then_some(&head[..])?],
                Shape::Array(..) => list_at(calldata, start()?)?,
                _ => alloc::vec![bytes_at(calldata, start()?)?],
            });
        }
        Some(Self { values, block })
    }

    pub(super) fn bytes(&self, index: usize) -> &'a [u8] {
        self.values[index][0]
    }

    /// The last `N` bytes of a scalar's word.
    pub(super) fn low<const N: usize>(&self, index: usize) -> [u8; N] {
        self.bytes(index).last_chunk().copied().unwrap_or([0; N])
    }

    /// An integer of at most 128 bits. It fits its declared type, so casting it to that type loses nothing.
    pub(super) fn int(&self, index: usize) -> i128 {
        i128::from_be_bytes(self.low(index))
    }

    /// The arguments as calendar fields, from the year on.
    pub(super) fn civil(&self) -> Civil {
        let field = |index| if index < self.values.len() { self.int(index) as u16 } else { 0 };
        let [month, day, hour, minute, second] = [1, 2, 3, 4, 5].map(|index| field(index) as u8);
        Civil { year: field(0).into(), month, day, hour, minute, second, millisecond: field(6) }
    }

    pub(super) fn document(&self) -> Result<BsonDocument> {
        bson_utils::from_bytes(self.bytes(0))
    }

    pub(super) fn value(&self, index: usize) -> Result<Option<BsonValue>> {
        bson_utils::value_from_bytes(self.bytes(index))
    }

    /// The first argument's items. Unset reads as an empty array.
    pub(super) fn array(&self) -> Result<Vec<BsonValue>> {
        match self.value(0)? {
            None => Ok(Vec::new()),
            Some(BsonValue::Array(items)) => Ok(items),
            Some(_) => Err(ErrorKind::WrongType.into()),
        }
    }

    /// The values of the last argument, which like any before it is a `bytes[]` of the same length.
    pub(super) fn values(&self) -> Result<Vec<Option<BsonValue>>> {
        // Items may overlap in calldata, so a small call could stand for a great deal of work.
        if self.values.iter().flatten().fold(0usize, |size, item| size.saturating_add(item.len())) > MAX_SIZE
        {
            return Err(ErrorKind::TooLarge.into());
        }
        let last = &self.values[self.values.len() - 1];
        if last.len() != self.values[0].len() {
            return Err(ErrorKind::InvalidLength.into());
        }
        last.iter().map(|bytes| bson_utils::value_from_bytes(bytes)).collect()
    }

    pub(super) fn fields(&self) -> Result<Vec<BsonMap>> {
        Ok(self.values[0].iter().zip(self.values()?).map(|(name, value)| (name.to_vec(), value)).collect())
    }
}

fn word_at(calldata: &[u8], start: usize) -> Option<&Word> {
    calldata.get(start..)?.first_chunk()
}

fn bytes_at(calldata: &[u8], start: usize) -> Option<&[u8]> {
    calldata.get(start + 32..)?.get(..small_number(word_at(calldata, start)?)?)
}

fn list_at(calldata: &[u8], start: usize) -> Option<Vec<&[u8]>> {
    let base = start + 32;
    let heads = calldata.get(base..)?.as_chunks().0.get(..small_number(word_at(calldata, start)?)?)?;
    heads.iter().map(|head| item_at(calldata, base, head)).collect()
}

/// solc compares an item's offset as a signed number. So it may point backwards, and before the start of the
/// calldata it finds zeros, which read as empty bytes.
fn item_at<'a>(calldata: &'a [u8], base: usize, head: &Word) -> Option<&'a [u8]> {
    if head[0] < 0x80 {
        return bytes_at(calldata, base.checked_add(small_number(head)?)?);
    }
    let distance =
        Scalar::Int(4).holds(head).then(|| i32::from_be_bytes(head.as_chunks().0[7]).unsigned_abs());
    distance
        .and_then(|distance| base.checked_sub(distance as usize))
        .map_or(Some(&[]), |start| bytes_at(calldata, start))
}
