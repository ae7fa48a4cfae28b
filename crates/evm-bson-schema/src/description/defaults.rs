//! A default, from the plain JSON that `toPlain` gives in JavaScript. The generated code's own readers check it.

use alloc::{boxed::Box, format, string::ToString, vec::Vec};

use evm_bson::codegen::{NO_LIMIT, read, sign};
use evm_bson::{Address, DateTime, Error, ErrorKind, I256, ObjectId, RawValue, Result, U256, Value, doc};

use super::node::{as_javascript, choice_of, text_of};
use crate::model::{Composite, Constant, Document, Integer, Presence, Slot, Type, Unknown};

pub fn constant(slot: &Slot, plain: &Value) -> Result<Constant> {
    if slot.is_nullable && *plain == Value::Null {
        return Ok(Constant::Null);
    }
    let text = || text_of(plain).ok_or_else(|| wrong("a string"));
    Ok(match (&slot.ty, plain) {
        (Type::Boolean, &Value::Boolean(value)) => Constant::Boolean(value),
        (Type::Boolean, _) => return Err(wrong("a boolean")),
        (Type::Integer(integer), _) => whole_number(*integer, plain)?,
        (Type::Double, Value::Int32(_) | Value::Int64(_) | Value::Double(_)) => Constant::Double,
        (Type::Double, _) if matches!(text()?, "NaN" | "Infinity" | "-Infinity" | "-0") => Constant::Double,
        (Type::Double, _) => return Err(wrong("a number")),
        (Type::Decimal { scale: None }, _) => Constant::Decimal(text()?.parse()?),
        (Type::Decimal { scale: Some(scale) }, _) => {
            Constant::Decimal(read::amount(RawValue::Decimal128(text()?.parse()?), *scale)?)
        }
        (Type::String { max }, _) => {
            Constant::Text(read::string(RawValue::String(text()?), max.unwrap_or(NO_LIMIT))?)
        }
        (Type::Bytes { length, max }, _) => {
            let value = RawValue::Binary { subtype: 0, bytes: &hex(text()?)? };
            Constant::Bytes(read::bytes(value, length.unwrap_or(0), length.or(*max).unwrap_or(NO_LIMIT))?)
        }
        (Type::Date, _) => Constant::Millis(date(text()?)?.millis()),
        (Type::Address, _) => Constant::Bytes(text()?.parse::<Address>()?.0.into()),
        (Type::ObjectId, _) => Constant::Bytes(text()?.parse::<ObjectId>()?.0.into()),
        (Type::Uuid, _) => Constant::Bytes(uuid(text()?)?.into()),
        (Type::Any, _) => Constant::Any(doc! { "": any(plain)? }.to_bytes()?),
        (Type::Choice(choices), _) => Constant::Choice(position(&choices.values, Some(plain))?),
        (Type::Array(array), Value::Array(items)) if items.len() <= array.max.unwrap_or(NO_LIMIT) => {
            let item = |(index, item)| constant(&array.item, item).map_err(|error| error.within(index));
            Constant::Items(items.iter().enumerate().map(item).collect::<Result<_>>()?)
        }
        (Type::Array(_), _) => return Err(wrong("an array within its max")),
        (Type::Composite(Composite::Document(document)), Value::Document(given)) => fields(document, given)?,
        (Type::Composite(Composite::Union(union)), Value::Document(given)) => {
            let index = position(&union.tags.values, given.get(&union.discriminator))?;
            Constant::Member(index, Box::new(fields(&union.members[index], given)?))
        }
        (Type::Composite(_), _) => return Err(wrong("an object")),
    })
}

fn wrong(expected: &str) -> Error {
    ErrorKind::WrongType.because(format!("expected {expected}"))
}

fn position(choices: &[Value], plain: Option<&Value>) -> Result<usize> {
    let value = plain.and_then(choice_of);
    choices
        .iter()
        .position(|choice| Some(choice) == value.as_ref())
        .ok_or_else(|| wrong("one of the choices"))
}

fn fields(document: &Document, given: &evm_bson::Document) -> Result<Constant> {
    let is_property = |name: &str| {
        document
            .fields
            .iter()
            .map(|field| &field.property)
            .chain(&document.ignored)
            .any(|property| property == name)
    };
    let is_refused = |name: &str| match document.unknown {
        Unknown::Drop => false,
        Unknown::Keep => document.reader_of(name).is_some(),
        Unknown::Refuse => true,
    };
    if let Some((name, _)) = given.iter().find(|(name, _)| !is_property(name) && is_refused(name)) {
        return Err(Error::from(ErrorKind::UnknownField).within(name));
    }
    let constants = document.fields.iter().map(|field| {
        let result = match given.get(&field.property) {
            None if field.presence == Presence::Required => Err(ErrorKind::MissingField.into()),
            plain => plain.map(|plain| constant(&field.slot, plain)).transpose(),
        };
        result.map_err(|error| error.within(&field.property))
    });
    constants.collect::<Result<_>>().map(Constant::Fields)
}

/// A safe integer; or digits, for a type that JavaScript holds in a `bigint`.
fn whole_number(integer: Integer, plain: &Value) -> Result<Constant> {
    let is_digits = |text: &str| (integer.bits != 32 || integer.is_narrowed) && !text.starts_with('+');
    let value = match as_javascript(plain) {
        Value::Int32(value) => RawValue::Int32(value),
        Value::Double(value) => RawValue::Double(value),
        Value::String(text) if is_digits(&text) && text.starts_with('-') => RawValue::Int256(text.parse()?),
        Value::String(text) if is_digits(&text) => RawValue::Uint256(text.parse()?),
        _ => return Err(wrong("an integer")),
    };
    Ok(Constant::Integer(if integer.is_signed {
        read::integer::<I256>(value, integer.bits)?.to_string()
    } else {
        read::integer::<U256>(value, integer.bits)?.to_string()
    }))
}

fn hex(text: &str) -> Result<Vec<u8>> {
    const_hex::decode(text)
        .ok()
        .filter(|_| text.starts_with("0x"))
        .ok_or_else(|| wrong("0x and pairs of hex digits"))
}

/// As `toISOString` gives it, with or without the milliseconds.
fn date(text: &str) -> Result<DateTime> {
    let date = text.parse()?;
    let written = sign::date_text(date)?;
    let is_usual = written == text || written.replace(".000Z", "Z") == text;
    if is_usual { Ok(date) } else { Err(wrong("a date such as 2030-04-01T00:00:00.000Z")) }
}

fn uuid(text: &str) -> Result<[u8; 16]> {
    let bytes = const_hex::decode_to_array(text.replace('-', "")).ok();
    let is_spelt = |bytes: &[u8; 16]| {
        [sign::uuid_text(bytes), const_hex::encode(bytes)].iter().any(|form| form.eq_ignore_ascii_case(text))
    };
    bytes.filter(is_spelt).ok_or_else(|| wrong("a UUID"))
}

/// Plain JSON, in which `{ "$bson": hex }` holds a value that JSON lacks.
fn any(plain: &Value) -> Result<Value> {
    Ok(match plain {
        Value::Array(items) => Value::Array(items.iter().map(any).collect::<Result<_>>()?),
        Value::Document(fields) => match fields.get("$bson") {
            Some(held) => {
                let holder = hex(text_of(held).ok_or_else(|| wrong("a string"))?)?;
                evm_bson::Document::from_bytes(&holder)?.remove("").ok_or(ErrorKind::MissingField)?
            }
            None => Value::Document(
                fields.iter().map(|(name, value)| Ok((name, any(value)?))).collect::<Result<_>>()?,
            ),
        },
        Value::Null => Value::Null,
        _ => choice_of(plain).ok_or_else(|| wrong("plain JSON"))?,
    })
}
