use alloc::vec::Vec;

use super::{BsonDocument, BsonMap, BsonValue};
use crate::document::Checks;
use crate::{Block, Elements, Envelope, ErrorKind, RawDocument, Result, Writer};

/// A document value of these fields. Unset ones are left out.
pub fn create_bson_document(fields: impl IntoIterator<Item = BsonMap>) -> BsonValue {
    let fields = fields.into_iter().filter_map(|(name, value)| Some((name, value?))).collect();
    BsonValue::Document(BsonDocument { fields })
}

/// An array value of these items. Unset ones are left out.
pub fn create_bson_array(items: impl IntoIterator<Item = Option<BsonValue>>) -> BsonValue {
    BsonValue::Array(items.into_iter().flatten().collect())
}

/// The first value of this name, else unset.
pub fn get_bson_map_value<'a>(document: &'a BsonDocument, name: &[u8]) -> Option<&'a BsonValue> {
    document.get(name)
}

/// Adds a field, even if its name is taken, and returns the new length.
pub fn append_bson_map(document: &mut BsonDocument, name: &[u8], value: BsonValue) -> usize {
    document.fields.push((name.to_vec(), value));
    document.len()
}

/// Adds an item and returns the new length.
pub fn append_bson_value(array: &mut Vec<BsonValue>, value: BsonValue) -> usize {
    array.push(value);
    array.len()
}

/// Adds a one-field document and returns the new length.
pub fn append_bson_value_map(array: &mut Vec<BsonValue>, field: BsonMap) -> usize {
    append_bson_value(array, create_bson_document([field]))
}

/// The length of [`to_bytes`].
pub fn size_document(document: &BsonDocument) -> Result<usize> {
    Ok(document.to_bytes()?.len())
}

/// The BSON bytes. Refuses a zero byte in a name.
pub fn to_bytes(document: &BsonDocument) -> Result<Vec<u8>> {
    document.to_bytes()
}

/// Reads a document and checks all of its structure, but neither UTF-8 nor duplicate names.
pub fn from_bytes(bytes: &[u8]) -> Result<BsonDocument> {
    let raw = RawDocument::new(bytes)?;
    BsonDocument::read(raw, Checks::KeepDuplicates).map_err(|error| raw.locate(error))
}

/// The document in an [`Envelope`]. Version zero is not written.
pub fn wrap_for_transmit(document: &BsonDocument, block: Block, version: u32) -> Result<Vec<u8>> {
    Envelope { payload: &document.to_bytes()?, block, version }.to_bytes()
}

/// Reads a value as it crosses the engine's ABI: its type byte, then its payload. Empty bytes are unset.
///
/// An error's offset is as if the value were the nameless first field of a document.
pub fn value_from_bytes(bytes: &[u8]) -> Result<Option<BsonValue>> {
    let Some((type_byte, payload)) = bytes.split_at_checked(1) else { return Ok(None) };
    if bytes.len() > crate::MAX_SIZE - 6 {
        return Err(crate::Error::too_large());
    }
    let body = [type_byte, &[0], payload].concat();
    let (mut value, mut count) = (None, 0);
    for element in Elements::new(&body, 4, 0) {
        value = Some(BsonValue::read(element?.value_as()?, Checks::KeepDuplicates)?);
        count += 1;
    }
    if count == 1 { Ok(value) } else { Err(ErrorKind::InvalidLength.because("bytes follow the value")) }
}

/// The form that [`value_from_bytes`] reads.
pub fn value_to_bytes(value: Option<&BsonValue>) -> Result<Vec<u8>> {
    let Some(value) = value else { return Ok(Vec::new()) };
    let mut writer = Writer::holder();
    value.write(writer.name("")?)?;
    let holder = writer.finish_in_place()?;
    Ok([&holder[4..5], &holder[6..holder.len() - 1]].concat())
}
