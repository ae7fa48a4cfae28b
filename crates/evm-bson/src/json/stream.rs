use alloc::{string::String, vec::Vec};

use super::parse::{Parser, Syntax, without_bom};
use super::scan::{Place, Scanner};
use crate::{ErrorKind, MAX_SIZE, Result};

/// The most text that one document may take: the largest document, with every byte escaped.
const MAX_PENDING: usize = 6 * MAX_SIZE;
/// A token that is cut short fails within this many bytes of the cut.
const LONGEST_CUT: usize = 32;
/// Past this size, a document is tried again only when its text has doubled, which keeps the work linear.
const EAGER_SIZE: usize = 64 * 1024;

/// Reads documents from UTF-8 that arrives in pieces: one document, JSON Lines, or an array of documents.
///
/// ```
/// use evm_bson::json::{Stream, Syntax};
///
/// let mut stream = Stream::new(Syntax::Any);
/// stream.push(b"{\"n\": 1}\n{\"n\"");
/// assert!(stream.next_document()?.is_some());
/// assert!(stream.next_document()?.is_none());
/// stream.push(b": 2}");
/// stream.end();
/// assert!(stream.next_document()?.is_some());
/// # Ok::<(), evm_bson::Error>(())
/// ```
#[derive(Debug)]
pub struct Stream {
    parser: Parser,
    text: String,
    /// How much of `text` is done with.
    position: usize,
    /// The place of the start of `text`.
    place: Place,
    /// The start of a character whose rest has not arrived.
    partial: Vec<u8>,
    is_at_start: bool,
    retry_at: usize,
    supply: Supply,
    context: Context,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Supply {
    Open,
    Ended,
    NotUtf8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Context {
    Top,
    AfterItem,
}

impl Stream {
    /// An empty stream.
    pub fn new(syntax: Syntax) -> Self {
        Self {
            parser: Parser::new(syntax),
            text: String::new(),
            position: 0,
            place: Place::START,
            partial: Vec::new(),
            is_at_start: true,
            retry_at: 0,
            supply: Supply::Open,
            context: Context::Top,
        }
    }

    /// Adds the next piece. It may end anywhere, even inside a character.
    pub fn push(&mut self, piece: &[u8]) {
        if self.supply != Supply::Open {
            return;
        }
        self.place = self.place.after(&self.text.as_bytes()[..self.position]);
        self.text.drain(..core::mem::take(&mut self.position));
        self.partial.extend_from_slice(piece);
        let text = simdutf8::compat::from_utf8(&self.partial).unwrap_or_else(|error| {
            if error.error_len().is_some() {
                self.supply = Supply::NotUtf8;
            }
            simdutf8::compat::from_utf8(&self.partial[..error.valid_up_to()]).unwrap_or_default()
        });
        self.text.push_str(if self.is_at_start { without_bom(text) } else { text });
        self.is_at_start &= text.is_empty();
        self.partial.drain(..text.len());
    }

    /// Says that no more will come, so that what is unfinished becomes an error.
    pub fn end(&mut self) {
        self.supply = if self.partial.is_empty() { Supply::Ended } else { Supply::NotUtf8 };
    }

    /// The next whole document, or `None` if the text so far holds no more.
    pub fn next_document(&mut self) -> Result<Option<&[u8]>> {
        let pending = self.text.len() - self.position;
        if self.supply == Supply::Open && pending < self.retry_at {
            return Ok(None);
        }
        let (mut scanner, mut context) = (self.parser.scanner(&self.text, self.position), self.context);
        let outcome = find_document(&mut scanner, &mut context).and_then(|found| {
            if found { self.parser.read(&mut scanner, true).map(|()| true) } else { Ok(false) }
        });
        let mark = |error, position| self.place.after(&self.text.as_bytes()[..position]).mark(error);
        let is_near_end = scanner.reach() + LONGEST_CUT > self.text.len();
        match (outcome, self.supply) {
            (Ok(true), _) => {
                (self.position, self.context, self.retry_at) = (scanner.position, context, 0);
                self.parser.finish().map(Some).map_err(|error| mark(error, scanner.token))
            }
            (_, Supply::NotUtf8) if is_near_end => Err(mark(ErrorKind::InvalidUtf8.into(), self.text.len())),
            (_, Supply::Open) if is_near_end && pending > MAX_PENDING => {
                Err(mark(ErrorKind::TooLarge.because("one document's text is at most 96 MiB"), self.position))
            }
            (_, Supply::Open) if is_near_end => {
                self.retry_at = if pending > EAGER_SIZE { (2 * pending).min(MAX_PENDING) } else { 0 };
                Ok(None)
            }
            (Ok(false), _) => Ok(None),
            (Err(error), _) => Err(mark(error, scanner.token)),
        }
    }
}

/// Passes the brackets and commas between documents, and says whether one follows.
fn find_document(scanner: &mut Scanner<'_>, context: &mut Context) -> Result<bool> {
    loop {
        let is_in_array = match *context {
            Context::AfterItem => scanner.has_next(b']')?,
            Context::Top if scanner.eat(b'[') => !scanner.eat(b']'),
            Context::Top if !scanner.strict && (scanner.eat(b',') || scanner.eat(b';')) => false,
            Context::Top => return Ok(scanner.peek().is_some()),
        };
        *context = if is_in_array { Context::AfterItem } else { Context::Top };
        if is_in_array {
            return Ok(true);
        }
    }
}
