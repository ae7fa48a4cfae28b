use alloc::string::String;

use crate::RawValue;

/// The flavour of the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// Every number is wrapped, so that its type survives.
    Canonical,
    /// Numbers are plain and everyday dates are ISO 8601.
    #[default]
    Relaxed,
    /// `ObjectId("…")` and the like, as a MongoDB shell reads them.
    Shell,
    /// Extended JSON version 1, for old drivers.
    Legacy,
}

/// How an int64 is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Int64Form {
    /// `{"$numberLong": "5"}`, or `NumberLong("5")` in shell mode.
    Wrapped,
    /// `5`, with every digit.
    Plain,
}

/// How a datetime is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateForm {
    /// `{"$date": 0}`.
    Millis,
    /// `{"$date": {"$numberLong": "0"}}`.
    NumberLong,
    /// `{"$date": "1970-01-01T00:00:00Z"}`, for years 0 to 9999.
    Iso,
}

/// How a binary of subtype 4 is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UuidForm {
    /// `{"$uuid": "…"}`, or `UUID("…")` in shell mode.
    Uuid,
    /// Like any other binary.
    Binary,
}

/// Returns the text that stands for a value, or `None` to leave it to the mode. The text is not escaped.
pub type Converter<'a> = &'a dyn Fn(RawValue<'_>) -> Option<String>;

/// How to write text. Start from [`Format::new`] or the default, and set the fields you need.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct Format<'a> {
    /// The flavour.
    pub mode: Mode,
    /// One level of indentation. If empty, the text is one line.
    pub indent: &'a str,
    /// Starts every line.
    pub line_prefix: &'a str,
    /// Overrides the mode for int64.
    pub int64: Option<Int64Form>,
    /// Overrides the mode for datetimes.
    pub dates: Option<DateForm>,
    /// Overrides the mode for UUIDs.
    pub uuid: Option<UuidForm>,
    /// Writes EVM types for people, as `Address("0x…")` in shell mode and else as strings and integers.
    pub readable_evm: bool,
    /// Sees every value before the mode does.
    pub converter: Option<Converter<'a>>,
}

impl Format<'_> {
    /// One line in this mode.
    pub fn new(mode: Mode) -> Self {
        Self { mode, ..Self::default() }
    }
}
