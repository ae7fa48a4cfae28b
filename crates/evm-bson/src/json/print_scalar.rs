//! Each scalar type's form in each mode.

use alloc::string::String;
use core::fmt::{Display, Write};

use base64::Engine;

use super::literals::{BASE64, sorted_options};
use super::print::Printer;
use super::scan::Scanner;
use super::{DateForm, Int64Form, Mode, UuidForm};
use crate::{DateTime, RawValue, subtype};

const YEAR_0: i64 = -62_167_219_200_000;
const YEAR_10000: i64 = 253_402_300_800_000;

impl Printer<'_> {
    pub(super) fn scalar(&mut self, value: RawValue<'_>) {
        let (mode, readable) = (self.format.mode, self.format.readable_evm);
        let is_shell = mode == Mode::Shell;
        let mut digits = itoa::Buffer::new();
        match value {
            RawValue::String(text) => self.string(text),
            RawValue::Boolean(value) => self.text(if value { "true" } else { "false" }),
            RawValue::Double(value) => self.double(value),
            RawValue::Int32(value) if mode == Mode::Canonical => {
                self.open("$numberInt").quoted(digits.format(value)).close()
            }
            RawValue::Int32(value) => self.text(digits.format(value)),
            RawValue::Int64(value) => match (self.format.int64, mode) {
                (Some(Int64Form::Plain), _) | (None, Mode::Relaxed) => self.text(digits.format(value)),
                _ => self.wrapped("$numberLong", "NumberLong", &digits.format(value)),
            },
            RawValue::Decimal128(value) => self.wrapped("$numberDecimal", "NumberDecimal", &value),
            RawValue::ObjectId(id) => self.wrapped("$oid", "ObjectId", &id),
            RawValue::DateTime(value) => self.date(value),
            RawValue::Regex { pattern, options } => self.regex(pattern, &sorted_options(options)),
            RawValue::Timestamp(value) => {
                if is_shell {
                    self.text("Timestamp(")
                } else {
                    self.open("$timestamp").open("t")
                };
                self.text(digits.format(value.seconds));
                if is_shell {
                    self.text(", ")
                } else {
                    self.next("i")
                };
                self.text(digits.format(value.increment));
                if is_shell { self.text(")") } else { self.close().close() }
            }
            RawValue::Code(code) => self.open("$code").string(code).close(),
            RawValue::Symbol(symbol) => self.open("$symbol").string(symbol).close(),
            RawValue::DbPointer { namespace, id } => {
                self.open("$dbPointer").open("$ref").string(namespace).next("$id");
                self.open("$oid").shown(&id).close().close().close()
            }
            RawValue::Undefined => self.marker("$undefined", "true", "undefined"),
            RawValue::MinKey => self.marker("$minKey", "1", "MinKey"),
            RawValue::MaxKey => self.marker("$maxKey", "1", "MaxKey"),
            RawValue::Uint256(value) if readable => self.evm_integer("Uint256", &value),
            RawValue::Int256(value) if readable => self.evm_integer("Int256", &value),
            RawValue::Address(value) if readable && is_shell => self.call("Address", &value),
            RawValue::Address(value) if readable => self.shown(&value),
            _ => match value.as_binary() {
                Some((subtype, bytes)) => self.binary(subtype, bytes),
                None => self.text("null"),
            },
        };
    }

    /// Quotes a value whose `Display` form needs no escapes.
    fn shown(&mut self, value: &dyn Display) -> &mut Self {
        // Writing to a `String` cannot fail.
        let _ = write!(self.out, "\"{value}\"");
        self
    }

    fn call(&mut self, constructor: &str, value: &dyn Display) -> &mut Self {
        self.text(constructor).text("(").shown(value).text(")")
    }

    fn wrapped(&mut self, wrapper: &str, constructor: &str, value: &dyn Display) -> &mut Self {
        if self.format.mode == Mode::Shell {
            self.call(constructor, value)
        } else {
            self.open(wrapper).shown(value).close()
        }
    }

    fn marker(&mut self, wrapper: &str, value: &str, keyword: &str) -> &mut Self {
        if self.format.mode == Mode::Shell {
            self.text(keyword)
        } else {
            self.open(wrapper).text(value).close()
        }
    }

    fn evm_integer(&mut self, constructor: &str, value: &dyn Display) -> &mut Self {
        if self.format.mode == Mode::Shell {
            self.call(constructor, value)
        } else {
            self.text(&alloc::format!("{value}"))
        }
    }

    fn double(&mut self, value: f64) -> &mut Self {
        let is_wrapped = match self.format.mode {
            Mode::Canonical => true,
            Mode::Shell => false,
            Mode::Relaxed | Mode::Legacy => !value.is_finite(),
        };
        if is_wrapped {
            self.open("$numberDouble").text("\"");
        }
        let mut digits = ryu::Buffer::new();
        let text = match value {
            f64::INFINITY => "Infinity",
            f64::NEG_INFINITY => "-Infinity",
            _ => digits.format(value),
        };
        match text.bytes().position(|byte| byte == b'e').map(|index| (&text[..index], &text[index + 1..])) {
            Some((mantissa, exponent)) => {
                self.text(mantissa).text(if exponent.starts_with('-') { "E" } else { "E+" }).text(exponent)
            }
            None => self.text(text),
        };
        if is_wrapped { self.text("\"").close() } else { self }
    }

    fn date(&mut self, date: DateTime) -> &mut Self {
        let mut digits = itoa::Buffer::new();
        let millis = digits.format(date.millis());
        let is_from = |start| (start..YEAR_10000).contains(&date.millis());
        match (self.format.dates, self.format.mode) {
            (Some(DateForm::Iso), _) | (None, Mode::Shell) if is_from(YEAR_0) => {
                self.wrapped("$date", "ISODate", &date)
            }
            (None, Mode::Relaxed) if is_from(0) => self.wrapped("$date", "ISODate", &date),
            (None, Mode::Shell) => self.text("new Date(").text(millis).text(")"),
            (Some(DateForm::Millis), _) | (None, Mode::Legacy) => self.open("$date").text(millis).close(),
            _ => self.open("$date").open("$numberLong").quoted(millis).close().close(),
        }
    }

    fn regex(&mut self, pattern: &str, options: &str) -> &mut Self {
        match self.format.mode {
            Mode::Legacy => self.open("$regex").string(pattern).next("$options").string(options).close(),
            Mode::Shell => {
                let literal = ["/", pattern, "/", options].concat();
                let reads_back = Scanner::new(&literal, 0, false).regex_literal() == Ok((pattern, options));
                if reads_back && !pattern.is_empty() && !pattern.bytes().any(|byte| byte.is_ascii_control()) {
                    return self.text(&literal);
                }
                self.text("BSONRegExp(").string(pattern).text(", ").string(options).text(")")
            }
            _ => {
                self.open("$regularExpression").open("pattern").string(pattern);
                self.next("options").string(options).close().close()
            }
        }
    }

    fn binary(&mut self, subtype: u8, bytes: &[u8]) -> &mut Self {
        let mode = self.format.mode;
        let names_uuids = self.format.uuid.map_or(mode == Mode::Shell, |form| form == UuidForm::Uuid);
        if names_uuids && subtype == subtype::UUID && bytes.len() == 16 {
            let mut text: String = const_hex::encode(bytes);
            [20, 16, 12, 8].into_iter().for_each(|index| text.insert(index, '-'));
            return self.wrapped("$uuid", "UUID", &text);
        }
        match mode {
            Mode::Shell => self.text("BinData(").text(itoa::Buffer::new().format(subtype)).text(", "),
            Mode::Legacy => self.open("$binary"),
            _ => self.open("$binary").open("base64"),
        };
        self.out.push('"');
        BASE64.encode_string(bytes, self.out);
        self.out.push('"');
        let mut hex = const_hex::Buffer::<1>::new();
        match mode {
            Mode::Shell => self.text(")"),
            Mode::Legacy => self.next("$type").quoted(hex.format(&[subtype])).close(),
            _ => self.next("subType").quoted(hex.format(&[subtype])).close().close(),
        }
    }
}
