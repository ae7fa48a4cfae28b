//! Values from a document that is already validated.

use alloc::{format, string::String, vec::Vec};

use super::number::{Integer, Whole, with_scale};
use super::{MAX_DATE_MILLIS, check_length};
use crate::{
    Address, DateTime, Decimal128, Error, ErrorKind, ObjectId, RawDocument, RawElement, RawValue, Result,
    Value, subtype,
};

/// The top document, after every check of `validate`.
pub fn top(bytes: &[u8]) -> Result<RawValue<'_>> {
    let document = RawDocument::new(bytes)?;
    document.validate()?;
    Ok(RawValue::Document(document))
}

/// The fields of a document that have not been read yet.
pub struct Fields<'a>(Vec<RawElement<'a>>);

impl<'a> Fields<'a> {
    /// Refuses a value that is no document.
    pub fn of(value: RawValue<'a>) -> Result<Self> {
        let RawValue::Document(document) = value else { return Err(wrong_type("a document", value)) };
        document.iter().collect::<Result<_>>().map(Self)
    }

    /// The field that has one of `names`, the first of which is its present one.
    pub fn required<T>(&mut self, names: &[&str], read: impl FnOnce(RawValue<'a>) -> Result<T>) -> Result<T> {
        self.optional(names, read)?.ok_or_else(|| Error::from(ErrorKind::MissingField).within(names[0]))
    }

    /// As `required`, for a field that may be missing.
    pub fn optional<T>(
        &mut self,
        names: &[&str],
        read: impl FnOnce(RawValue<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        let mut named = self.0.extract_if(.., |element| is_among(element, names));
        let Some(element) = named.next() else { return Ok(None) };
        if let Some(second) = named.next() {
            return Err(at(&second, ErrorKind::DuplicateName.into()));
        }
        element.value().and_then(read).map(Some).map_err(|error| at(&element, error))
    }

    /// As `required`, with the value that a missing field has.
    pub fn or_default<T>(
        &mut self,
        names: &[&str],
        read: impl FnOnce(RawValue<'a>) -> Result<T>,
        default: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        self.optional(names, read)?.map_or_else(default, Ok)
    }

    /// Refuses any field that is left, unless it has one of these names.
    pub fn refuse_others(self, ignored: &[&str]) -> Result<()> {
        self.refuse(|element| !is_among(element, ignored))
    }

    /// Refuses a field that is left, if it has one of these names.
    pub fn refuse_names(self, taken: &[&str]) -> Result<()> {
        self.refuse(|element| is_among(element, taken))
    }

    fn refuse(self, is_refused: impl Fn(&RawElement<'a>) -> bool) -> Result<()> {
        self.0
            .into_iter()
            .find(is_refused)
            .map_or(Ok(()), |element| Err(at(&element, ErrorKind::UnknownField.into())))
    }
}

fn is_among(element: &RawElement<'_>, names: &[&str]) -> bool {
    names.iter().any(|name| name.as_bytes() == element.name_bytes())
}

fn at(element: &RawElement<'_>, error: Error) -> Error {
    error.or_at(element.offset()).within(String::from_utf8_lossy(element.name_bytes()))
}

fn wrong_type(expected: &str, value: RawValue<'_>) -> Error {
    ErrorKind::WrongType.because(format!("expected {expected}, got {:?}", value.element_type()))
}

/// `None` for a null.
pub fn nullable<'a, T>(
    value: RawValue<'a>,
    read: impl FnOnce(RawValue<'a>) -> Result<T>,
) -> Result<Option<T>> {
    if value == RawValue::Null { Ok(None) } else { read(value).map(Some) }
}

/// An array of at most `max` items.
pub fn array<'a, T>(
    value: RawValue<'a>,
    max: usize,
    read: impl Fn(RawValue<'a>) -> Result<T>,
) -> Result<Vec<T>> {
    let RawValue::Array(array) = value else { return Err(wrong_type("an array", value)) };
    let read_item = |(index, element): (usize, Result<RawElement<'a>>)| {
        let element = element?;
        element.value().and_then(&read).map_err(|error| error.or_at(element.offset()).within(index))
    };
    let mut elements = array.iter();
    let items: Vec<T> = elements.by_ref().take(max).enumerate().map(read_item).collect::<Result<_>>()?;
    check_length(items.len() + elements.count(), 0, max, "items").map(|()| items)
}

/// A boolean.
pub fn boolean(value: RawValue<'_>) -> Result<bool> {
    let RawValue::Boolean(value) = value else { return Err(wrong_type("a boolean", value)) };
    Ok(value)
}

/// Any whole number that fits `bits` bits.
pub fn integer<T: Integer>(value: RawValue<'_>, bits: u32) -> Result<T> {
    let whole = match (value, Whole::of(value)) {
        (_, Some(whole)) => whole,
        (RawValue::Decimal128(decimal), _) => Whole::of_decimal(decimal, 0)?,
        (RawValue::Double(_), _) => return Err(ErrorKind::Inexact.because("expected a safe integer")),
        _ => return Err(wrong_type("an integer", value)),
    };
    whole.to_word(T::IS_SIGNED, bits).map(T::from_word)
}

/// A decimal, or a whole number that a decimal can hold, with just `scale` decimals.
pub fn amount(value: RawValue<'_>, scale: u8) -> Result<Decimal128> {
    match (value, Whole::of(value)) {
        (RawValue::Decimal128(decimal), _) => with_scale(decimal, scale),
        (_, Some(whole)) => with_scale(whole.to_decimal(0)?, scale),
        _ => Err(wrong_type("a decimal", value)),
    }
}

/// A string of at most `max` bytes.
pub fn string(value: RawValue<'_>, max: usize) -> Result<String> {
    let RawValue::String(text) = value else { return Err(wrong_type("a string", value)) };
    check_length(text.len(), 0, max, "bytes").map(|()| text.into())
}

/// A binary of subtype 0, of `least` to `most` bytes.
pub fn bytes(value: RawValue<'_>, least: usize, most: usize) -> Result<Vec<u8>> {
    let RawValue::Binary { subtype: subtype::GENERIC, bytes } = value else {
        return Err(wrong_type("a plain binary", value));
    };
    check_length(bytes.len(), least, most, "bytes").map(|()| bytes.into())
}

/// A binary of subtype 0, of exactly `N` bytes.
pub fn fixed_bytes<const N: usize>(value: RawValue<'_>) -> Result<[u8; N]> {
    bytes(value, N, N).map(|bytes| core::array::from_fn(|index| bytes[index]))
}

/// A datetime that a JavaScript `Date` can hold. JavaScript gives any other another type.
pub fn date(value: RawValue<'_>) -> Result<DateTime> {
    match value {
        RawValue::DateTime(date) if date.millis().unsigned_abs() <= MAX_DATE_MILLIS => Ok(date),
        _ => Err(wrong_type("a date within 100,000,000 days of 1970", value)),
    }
}

/// An address, or a plain binary of 20 bytes.
pub fn address(value: RawValue<'_>) -> Result<Address> {
    let address = match value {
        RawValue::Address(address) => Some(address),
        RawValue::Binary { subtype: subtype::GENERIC, bytes } => bytes.try_into().ok().map(Address),
        _ => None,
    };
    address.ok_or_else(|| wrong_type("an address", value))
}

/// An ObjectId.
pub fn object_id(value: RawValue<'_>) -> Result<ObjectId> {
    let RawValue::ObjectId(id) = value else { return Err(wrong_type("an ObjectId", value)) };
    Ok(id)
}

/// A UUID's bytes, in written order.
pub fn uuid(value: RawValue<'_>) -> Result<[u8; 16]> {
    let uuid = match value {
        RawValue::Binary { subtype: subtype::UUID, bytes } => bytes.try_into().ok(),
        _ => None,
    };
    uuid.ok_or_else(|| wrong_type("a UUID", value))
}

/// Any value.
pub fn any(value: RawValue<'_>) -> Result<Value> {
    value.try_into()
}

/// A value as it is compared with choices: a whole double counts as the int32 that it equals.
pub fn choice(value: RawValue<'_>) -> RawValue<'_> {
    match value {
        RawValue::Double(number) if f64::from(number as i32) == number => RawValue::Int32(number as i32),
        _ => value,
    }
}
