//! Layout: documents, arrays, names, strings and indentation.

use alloc::string::String;

use super::{Format, wrappers};
use crate::text::{bytes_below, bytes_equal, find_flagged};
use crate::{ErrorKind, MAX_SIZE, RawDocument, RawValue, Result};

/// Deep indentation could otherwise turn one document into gigabytes.
const MAX_TEXT: usize = 16 * MAX_SIZE;

/// Appends any value's text to `out`. After an error, `out` ends in a part of it.
pub fn write(value: RawValue<'_>, format: &Format<'_>, out: &mut String) -> Result<()> {
    out.push_str(format.line_prefix);
    let outcome = Printer { limit: out.len().saturating_add(MAX_TEXT), out, format, depth: 0 }.value(value);
    outcome.map_err(|error| match value.child() {
        Some(document) => document.locate(error),
        None => error,
    })
}

pub(super) struct Printer<'a> {
    pub(super) out: &'a mut String,
    pub(super) format: &'a Format<'a>,
    depth: usize,
    limit: usize,
}

impl Printer<'_> {
    fn value(&mut self, value: RawValue<'_>) -> Result<()> {
        if let Some(text) = self.format.converter.and_then(|convert| convert(value)) {
            self.text(&text);
            return Ok(());
        }
        match value {
            RawValue::Document(document) => self.container(document, false)?,
            RawValue::Array(array) => self.container(array, true)?,
            RawValue::CodeWithScope { code, scope } => {
                self.open("$code").string(code).next("$scope").container(scope, false)?;
                self.close();
            }
            _ => self.scalar(value),
        }
        Ok(())
    }

    fn container(&mut self, document: RawDocument<'_>, is_array: bool) -> Result<()> {
        self.out.push(if is_array { '[' } else { '{' });
        self.depth += 1;
        let (mut is_empty, mut has_regex) = (true, false);
        for element in document {
            let element = element?;
            if self.out.len() > self.limit {
                return Err(ErrorKind::TooLarge.because("one value's text is at most 256 MiB"));
            }
            if !core::mem::take(&mut is_empty) {
                self.out.push(',');
            }
            self.new_line();
            if !is_array {
                let name = element.name()?;
                // Escaping its `$` keeps a field from being read back as a type wrapper.
                let mimics_wrapper = name.starts_with('$')
                    && (wrappers::is_reserved(name)
                        || (!has_regex && name == "$regex" && looks_like_legacy_regex(document)));
                has_regex |= name == "$regex";
                if mimics_wrapper {
                    self.text("\"\\u0024").text(&name[1..]).text("\"")
                } else {
                    self.string(name)
                };
                self.colon();
            }
            self.value(element.value()?)?;
        }
        self.depth -= 1;
        if !is_empty {
            self.new_line();
        }
        self.out.push(if is_array { ']' } else { '}' });
        Ok(())
    }

    /// Starts a wrapper object and its first field.
    pub(super) fn open(&mut self, name: &str) -> &mut Self {
        self.out.push('{');
        self.depth += 1;
        self.field(name)
    }

    /// Starts a wrapper's next field.
    pub(super) fn next(&mut self, name: &str) -> &mut Self {
        self.out.push(',');
        self.field(name)
    }

    pub(super) fn close(&mut self) -> &mut Self {
        self.depth -= 1;
        self.new_line();
        self.out.push('}');
        self
    }

    fn field(&mut self, name: &str) -> &mut Self {
        self.new_line();
        self.quoted(name).colon();
        self
    }

    #[inline]
    fn colon(&mut self) {
        self.out.push(':');
        if !self.format.indent.is_empty() {
            self.out.push(' ');
        }
    }

    #[inline]
    fn new_line(&mut self) {
        if !self.format.indent.is_empty() {
            self.indent();
        }
    }

    #[inline(never)]
    fn indent(&mut self) {
        self.out.push('\n');
        self.text(self.format.line_prefix);
        for _ in 0..self.depth {
            self.text(self.format.indent);
        }
    }

    #[inline(never)]
    pub(super) fn text(&mut self, text: &str) -> &mut Self {
        self.out.push_str(text);
        self
    }

    /// Quotes text that needs no escapes.
    #[inline(never)]
    pub(super) fn quoted(&mut self, text: &str) -> &mut Self {
        self.out.push('"');
        self.out.push_str(text);
        self.out.push('"');
        self
    }

    #[inline(never)]
    pub(super) fn string(&mut self, mut text: &str) -> &mut Self {
        let special = |word| bytes_equal(word, b'"') | bytes_equal(word, b'\\') | bytes_below(word, b' ');
        self.out.push('"');
        while let Some(index) = find_flagged(text.as_bytes(), special) {
            self.text(&text[..index]);
            match text.as_bytes()[index] {
                b'"' => self.text("\\\""),
                b'\\' => self.text("\\\\"),
                b'\n' => self.text("\\n"),
                b'\r' => self.text("\\r"),
                b'\t' => self.text("\\t"),
                0x08 => self.text("\\b"),
                0x0C => self.text("\\f"),
                control => self.text("\\u00").text(const_hex::Buffer::<1>::new().format(&[control])),
            };
            text = &text[index + 1..];
        }
        self.out.push_str(text);
        self.out.push('"');
        self
    }
}

fn looks_like_legacy_regex(document: RawDocument<'_>) -> bool {
    ["$regex", "$options"].into_iter().all(|name| matches!(document.get(name), Ok(Some(RawValue::String(_)))))
}
