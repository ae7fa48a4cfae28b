use super::{BsonValue, get_bson_int64, narrow};
use crate::types::datetime::{DateText, is_leap_year};
use crate::{Civil, DateTime, ErrorKind, Result};

/// A datetime from milliseconds since 1970.
pub fn create_bson_datetime(millis: i64) -> BsonValue {
    BsonValue::DateTime(DateTime::from_millis(millis))
}

/// A datetime at midnight UTC.
pub fn create_bson_datetime_ymd(year: u16, month: u8, day: u8) -> Result<BsonValue> {
    create_bson_datetime_civil(Civil { year: year.into(), month, day, ..Civil::default() })
}

/// A datetime from its calendar fields, as [`mdyhms_to_millis`] reads them.
pub fn create_bson_datetime_civil(civil: Civil) -> Result<BsonValue> {
    mdyhms_to_millis(civil).map(create_bson_datetime)
}

/// Reads `YYYYMMDD`, `YYYY-MM-DD` or `YYYY-MM-DDThh:mm:ss[.sss][Z]`; also `/` for `-` and a space for `T`.
pub fn create_bson_datetime_text(text: &[u8]) -> Result<BsonValue> {
    create_bson_datetime_civil(parse(DateText(text)).ok_or(ErrorKind::InvalidDate)?)
}

/// Milliseconds since 1970, from a datetime, an int64 or an int32. Unset reads as zero.
pub fn get_bson_datetime(value: Option<&BsonValue>) -> Result<i64> {
    get_bson_int64(value)
}

/// The year, month and day, in this order despite the name.
pub fn get_bson_datetime_mdy(value: Option<&BsonValue>) -> Result<(u16, u8, u8)> {
    let civil = get_bson_datetime_mdyhms(value)?;
    Ok((narrow(civil.year)?, civil.month, civil.day))
}

/// The calendar fields, from year to millisecond.
pub fn get_bson_datetime_mdyhms(value: Option<&BsonValue>) -> Result<Civil> {
    millis_to_struct(get_bson_datetime(value)?)
}

/// Whether the year has a 29 February.
pub fn is_leap(year: u16) -> bool {
    is_leap_year(year.into())
}

/// Milliseconds since 1970, for years 0 to 65535. Hour 24 and minute or second 60 roll over.
pub fn mdyhms_to_millis(civil: Civil) -> Result<i64> {
    narrow::<u16, _>(civil.year)?;
    DateTime::from_civil(civil).map(DateTime::millis)
}

/// The calendar fields of an instant in years 0 to 65535.
pub fn millis_to_struct(millis: i64) -> Result<Civil> {
    let civil = DateTime::from_millis(millis).to_civil();
    narrow::<u16, _>(civil.year).map(|_| civil)
}

fn parse(mut text: DateText<'_>) -> Option<Civil> {
    let is_compact = text.0.len() == "YYYYMMDD".len();
    let mut civil = Civil { year: text.take_number(4)? as i32, ..Civil::default() };
    (civil.month, civil.day) = if is_compact {
        (text.take_number(2)? as u8, text.take_number(2)? as u8)
    } else {
        (text.take_field(b"-/")?, text.take_field(b"-/")?)
    };
    if !text.0.is_empty() {
        civil.hour = text.take_field(b"T ")?;
        civil.minute = text.take_field(b":")?;
        civil.second = text.take_field(b":")?;
        if text.take_any(b".").is_some() {
            civil.millisecond = text.take_number(3)? as u16;
        }
        text.take_any(b"Z");
    }
    text.0.is_empty().then_some(civil)
}
