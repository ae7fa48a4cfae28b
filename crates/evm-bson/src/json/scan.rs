//! Tokens: punctuation, names, strings and numbers.

use alloc::{borrow::Cow, format, string::String};

use crate::text::{bytes_below, bytes_equal, find_flagged};
use crate::{Error, ErrorKind, Result};

/// A cursor over text.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'t> {
    text: &'t str,
    pub(super) position: usize,
    /// Where the latest token starts. Errors point here.
    pub(super) token: usize,
    pub(super) strict: bool,
    /// How far a look ahead has gone. More text could change what one found if it came to the end.
    looked_to: usize,
}

impl<'t> Scanner<'t> {
    pub(super) fn new(text: &'t str, position: usize, strict: bool) -> Self {
        Self { text, position, token: position, strict, looked_to: position }
    }

    /// Runs `read` without moving on.
    #[inline]
    pub(super) fn look_ahead<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let mut ahead = *self;
        let found = read(&mut ahead);
        self.looked_to = ahead.reach();
        found
    }

    /// The furthest position that anything so far has depended on.
    pub(super) fn reach(&self) -> usize {
        self.position.max(self.looked_to)
    }

    #[inline(always)]
    fn rest(&self) -> &'t [u8] {
        self.text.as_bytes().get(self.position..).unwrap_or_default()
    }

    /// Callers stop only on ASCII bytes, so `length` ends on a character boundary.
    #[inline(always)]
    fn take(&mut self, length: usize) -> &'t str {
        let start = self.position;
        self.position += length;
        self.text.get(start..self.position).unwrap_or_default()
    }

    #[inline(always)]
    fn take_while(&mut self, accepts: impl Fn(u8) -> bool) -> &'t str {
        let rest = self.rest();
        self.take(rest.iter().position(|&byte| !accepts(byte)).unwrap_or(rest.len()))
    }

    /// The first byte of the next token.
    #[inline(always)]
    pub(super) fn peek(&mut self) -> Option<u8> {
        self.token = self.position;
        match self.rest().first() {
            Some(&byte) if byte.is_ascii_graphic() && byte != b'/' => Some(byte),
            _ => self.peek_past_blanks(),
        }
    }

    fn peek_past_blanks(&mut self) -> Option<u8> {
        loop {
            self.token = self.position;
            let rest = self.rest();
            self.position += match rest {
                [b' ' | b'\t' | b'\n' | b'\r', ..] => 1,
                _ if self.strict => return rest.first().copied(),
                // A byte-order mark where files were joined, and a no-break space from a web page.
                [0xEF, 0xBB, 0xBF, ..] => 3,
                [0xC2, 0xA0, ..] => 2,
                [b'/', b'/', ..] => rest.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(rest.len()),
                [b'/', b'*', body @ ..] => match body.windows(2).position(|pair| pair == b"*/") {
                    Some(length) => length + 4,
                    None => {
                        self.looked_to = self.text.len();
                        return Some(b'/');
                    }
                },
                _ => return rest.first().copied(),
            };
        }
    }

    /// Takes `byte` if it is the next token.
    #[inline(always)]
    pub(super) fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.position += usize::from(found);
        found
    }

    #[inline]
    pub(super) fn expect(&mut self, byte: u8) -> Result<()> {
        if self.eat(byte) { Ok(()) } else { Err(self.expected(&format!("'{}'", char::from(byte)))) }
    }

    /// After an item of a list: takes the comma or `close`, and says whether another item follows.
    #[inline]
    pub(super) fn has_next(&mut self, close: u8) -> Result<bool> {
        if self.eat(b',') {
            Ok(self.strict || !self.eat(close))
        } else if self.eat(close) {
            Ok(false)
        } else {
            Err(self.expected(&format!("',' or '{}'", char::from(close))))
        }
    }

    #[cold]
    pub(super) fn expected(&mut self, what: &str) -> Error {
        let rest = self.text.get(self.token..).unwrap_or_default();
        if rest.starts_with("/*") && !self.strict {
            return ErrorKind::InvalidJson.because("the comment never ends");
        }
        ErrorKind::InvalidJson.because(match rest.chars().next() {
            Some(found) if found.is_ascii_graphic() => format!("expected {what}, found '{found}'"),
            Some(found) => format!("expected {what}, found U+{:04X}", u32::from(found)),
            None => format!("expected {what}, found the end of the text"),
        })
    }

    /// A field's name, without its colon. It is borrowed unless it was written with escapes.
    #[inline]
    pub(super) fn name(&mut self) -> Result<Cow<'t, str>> {
        match self.peek() {
            Some(b'"' | b'\'') => self.string(),
            Some(byte) if !self.strict && is_word_byte(byte) => Ok(self.word().into()),
            _ => Err(self.expected("a name")),
        }
    }

    pub(super) fn word(&mut self) -> &'t str {
        self.peek();
        self.take_while(is_word_byte)
    }

    /// The characters that may belong to a number, unchecked.
    #[inline]
    pub(super) fn number(&mut self) -> &'t str {
        self.peek();
        self.take_while(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'+' | b'.'))
    }

    #[inline]
    pub(super) fn is_at_string(&mut self) -> bool {
        self.peek().is_some_and(|byte| byte == b'"' || (byte == b'\'' && !self.strict))
    }

    #[inline]
    pub(super) fn string(&mut self) -> Result<Cow<'t, str>> {
        if !self.is_at_string() {
            return Err(self.expected("a string"));
        }
        let quote = self.rest()[0];
        self.position += 1;
        let plain = self.plain_run(quote);
        if self.rest().first() == Some(&quote) {
            self.position += 1;
            return Ok(Cow::Borrowed(plain));
        }
        self.escaped_string(quote, plain.into()).map(Cow::Owned)
    }

    #[inline(always)]
    fn plain_run(&mut self, quote: u8) -> &'t str {
        let rest = self.rest();
        let special = |word| bytes_equal(word, quote) | bytes_equal(word, b'\\') | bytes_below(word, b' ');
        self.take(find_flagged(rest, special).unwrap_or(rest.len()))
    }

    fn escaped_string(&mut self, quote: u8, mut text: String) -> Result<String> {
        loop {
            let start = self.position;
            let character = match self.rest().first() {
                None | Some(b'\r' | b'\n') => {
                    return Err(ErrorKind::InvalidJson.because("the string never ends"));
                }
                Some(&byte) if byte == quote => break,
                Some(b'\\') => self.escape(),
                Some(b'\t') if !self.strict => Ok(self.take(1).chars().next().unwrap_or_default()),
                Some(_) => Err(ErrorKind::InvalidJson.because("a control character must be escaped")),
            };
            text.push(character.inspect_err(|_| self.token = start)?);
            text.push_str(self.plain_run(quote));
        }
        self.position += 1;
        Ok(text)
    }

    fn escape(&mut self) -> Result<char> {
        let code = self.rest().get(1).copied().unwrap_or_default();
        self.position += 2;
        match code {
            b'"' | b'\\' | b'/' => Ok(code.into()),
            b'b' => Ok('\u{8}'),
            b'f' => Ok('\u{c}'),
            b'n' => Ok('\n'),
            b'r' => Ok('\r'),
            b't' => Ok('\t'),
            b'u' => self.unicode_escape(),
            b'\'' if !self.strict => Ok('\''),
            b'v' if !self.strict => Ok('\u{b}'),
            b'x' if !self.strict => self.hex_digits(2).map(|code| char::from(code as u8)),
            _ => Err(ErrorKind::InvalidJson.because("there is no such escape")),
        }
    }

    fn unicode_escape(&mut self) -> Result<char> {
        let mut units = [self.hex_digits(4)?, 0];
        if (0xD800..0xDC00).contains(&units[0]) && self.rest().starts_with(b"\\u") {
            self.position += 2;
            units[1] = self.hex_digits(4)?;
        }
        let character = char::decode_utf16(units).next().and_then(Result::ok);
        character.ok_or_else(|| ErrorKind::InvalidUtf8.because("half of a surrogate pair"))
    }

    fn hex_digits(&mut self, count: usize) -> Result<u16> {
        let add_digit = |code: u16, &digit| Some(code << 4 | char::from(digit).to_digit(16)? as u16);
        let code = self.rest().get(..count).and_then(|digits| digits.iter().try_fold(0, add_digit));
        self.position += count;
        code.ok_or_else(|| ErrorKind::InvalidJson.because("the escape needs hex digits"))
    }

    /// The pattern and flags of `/pattern/flags`.
    pub(super) fn regex_literal(&mut self) -> Result<(&'t str, &'t str)> {
        if self.rest().starts_with(b"/*") {
            return Err(self.expected("a value"));
        }
        self.position += 1;
        let (mut is_escaped, mut in_class) = (false, false);
        let length = self.rest().iter().position(|&byte| {
            let was_escaped = core::mem::take(&mut is_escaped);
            match byte {
                b'\r' | b'\n' => return true,
                _ if was_escaped => {}
                b'\\' => is_escaped = true,
                b'[' | b']' => in_class = byte == b'[',
                b'/' => return !in_class,
                _ => {}
            }
            false
        });
        let pattern = self.take(length.unwrap_or(self.rest().len()));
        if !self.rest().starts_with(b"/") {
            return Err(ErrorKind::InvalidJson.because("the regular expression never ends"));
        }
        self.position += 1;
        Ok((pattern, self.take_while(|byte| byte.is_ascii_alphabetic())))
    }
}

/// Bytes of U+0080 to U+00BF and of U+2000 to U+2FFF start no word: they are blanks and curly quotes.
fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | b'.' | 0x80..=0xC1 | 0xC3..=0xE1 | 0xE3..)
}

/// A line and column, both from 1. Columns count characters.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    line: usize,
    column: usize,
    follows_return: bool,
}

impl Place {
    pub(super) const START: Self = Self { line: 1, column: 1, follows_return: false };

    /// The place after `text`. A line ends with LF, CRLF or CR.
    pub(super) fn after(mut self, mut text: &[u8]) -> Self {
        while let Some(end) = find_flagged(text, |word| bytes_equal(word, b'\n') | bytes_equal(word, b'\r')) {
            self.line += usize::from(!(end == 0 && text[0] == b'\n' && self.follows_return));
            (self.column, self.follows_return) = (1, text[end] == b'\r');
            text = &text[end + 1..];
        }
        self.follows_return &= text.is_empty();
        self.column += text.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        self
    }

    pub(super) fn mark(self, error: Error) -> Error {
        error.at_line(self.line, self.column)
    }
}
