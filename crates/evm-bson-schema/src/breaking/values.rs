//! Whether one type reads every single value that another writes.

use evm_bson::codegen::{Bound, Integer as _, Range};
use evm_bson::{Decimal128, RawValue, Value};

use crate::model::{Length, Type};
use crate::rule;

pub fn is_within(written: Length, read: Length) -> bool {
    read.min <= written.min && written.max <= read.max
}

pub fn reads(writer: &Type, reader: &Type) -> bool {
    let takes = |value| rule::stored(reader, value).is_ok();
    match (writer, reader) {
        (_, Type::Any) => true,
        (Type::Choice(choices), _) => choices.values.iter().all(|choice| takes(raw(choice))),
        (Type::Boolean, _) => takes(RawValue::Boolean(false)) && takes(RawValue::Boolean(true)),
        (Type::Integer(written), Type::Integer(_) | Type::Decimal { .. } | Type::Double(_)) => {
            // All between two limits are read if those are, unless some have more digits than a decimal holds.
            let (min, max) = written.limits();
            let most_digits = 10u128.pow(34);
            let has_few_digits = (-(most_digits as i128)).to_whole() <= min && max <= most_digits.to_whole();
            let is_exact = has_few_digits || matches!(reader, Type::Integer(_));
            is_exact && [min, max].into_iter().all(|limit| limit.narrowest().is_ok_and(takes))
        }
        (Type::Decimal { scale: Some(scale), range }, Type::Decimal { .. } | Type::Integer(_)) => {
            let decimals =
                if let Type::Decimal { scale: read, .. } = reader { read.unwrap_or(*scale) } else { 0 };
            let limits = [range.min.or(extreme(*scale, true)), range.max.or(extreme(*scale, false))];
            decimals >= *scale
                && limits
                    .into_iter()
                    .all(|limit| limit.is_some_and(|limit| takes(RawValue::Decimal128(limit))))
        }
        (Type::Decimal { range: written, .. }, Type::Decimal { scale: None, range: read }) => {
            covers(read, written)
        }
        (Type::Double(written), Type::Double(read)) => covers(read, written),
        (Type::String(written), Type::String(read))
        | (Type::Bytes { length: written, .. }, Type::Bytes { length: read, .. }) => {
            is_within(*written, *read)
        }
        _ => writer == reader,
    }
}

fn raw(choice: &Value) -> RawValue<'_> {
    match choice {
        Value::String(text) => RawValue::String(text),
        Value::Int32(number) => RawValue::Int32(*number),
        Value::Double(number) => RawValue::Double(*number),
        _ => RawValue::Boolean(*choice == Value::Boolean(true)),
    }
}

/// The amount furthest from zero: the first 34 digits of 2^255, in units.
fn extreme(scale: u8, is_negative: bool) -> Option<Decimal128> {
    const DIGITS: i128 = 5_789_604_461_865_809_771_178_549_250_434_395;
    Decimal128::from_parts(if is_negative { -DIGITS } else { DIGITS }, 43 - i32::from(scale)).ok()
}

fn covers<T: Bound>(outer: &Range<T>, inner: &Range<T>) -> bool {
    outer.min.is_none_or(|outer| inner.min.is_some_and(|inner| outer.is_at_most(inner)))
        && outer.max.is_none_or(|outer| inner.max.is_some_and(|inner| inner.is_at_most(outer)))
}
