//! Extended JSON: one parser for every flavour, and a writer with four modes.
//!
//! ```
//! use evm_bson::json::{self, Format, Syntax};
//!
//! let bytes = json::parse("{ total: NumberDecimal('19.90'), qty: 3 }", Syntax::Any)?;
//! let text = json::to_string(&bytes, &Format::default())?;
//! assert_eq!(text, r#"{"total":{"$numberDecimal":"19.90"},"qty":3}"#);
//! # Ok::<(), evm_bson::Error>(())
//! ```

mod format;
mod literals;
mod parse;
mod print;
mod print_scalar;
mod scan;
mod shell;
mod stream;
mod wrappers;

use alloc::{string::String, vec::Vec};

pub use format::{Converter, DateForm, Format, Int64Form, Mode, UuidForm};
pub use parse::{Parser, Syntax};
pub use print::write;
pub use stream::Stream;

use crate::{RawDocument, RawValue, Result};

/// One document's text as BSON. An error names its line and column.
pub fn parse(text: &str, syntax: Syntax) -> Result<Vec<u8>> {
    Parser::new(syntax).parse(text).map(<[u8]>::to_vec)
}

/// One document as text. Duplicate names are kept.
pub fn to_string(bytes: &[u8], format: &Format<'_>) -> Result<String> {
    let mut text = String::with_capacity(bytes.len());
    write(RawValue::Document(RawDocument::new(bytes)?), format, &mut text)?;
    Ok(text)
}
