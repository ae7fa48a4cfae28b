//! The buffers that calls share, and the reply that tells JavaScript where things are.

use std::cell::RefCell;
use std::io::Write;

use evm_bson::{Error, Result, Step, Writer};

use crate::hex;
use crate::layout::Layout;
use crate::protocol::{flag, reply};
use crate::to_js::Tape;
use crate::walker::Table;

#[derive(Default)]
pub struct Session {
    pub input: Input,
    pub output: Output,
    pub tape: Tape,
    pub writer: Writer,
    pub layouts: Vec<Layout>,
    pub tables: Vec<Table>,
    #[cfg(feature = "full")]
    pub engine: Option<evm_bson_abi::Engine>,
    #[cfg(feature = "full")]
    pub json: JsonState,
    pub reply: [u32; reply::ALL.len()],
}

#[cfg(feature = "full")]
#[derive(Default)]
pub struct JsonState {
    /// One for each syntax.
    pub parsers: [Option<evm_bson::json::Parser>; 2],
    pub stream: Option<evm_bson::json::Stream>,
    pub text: String,
}

#[derive(Default)]
pub struct Input {
    buffer: Vec<u8>,
    length: usize,
    flags: u32,
    decoded: Vec<u8>,
}

impl Input {
    pub fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    /// The input as JavaScript wrote it.
    pub fn raw(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    /// The input's bytes, whether they came as such or as hex.
    pub fn bytes(&mut self) -> Result<&[u8]> {
        self.split(0).map(|(_, bytes)| bytes)
    }

    /// The first `length` bytes as written, and the rest as [`bytes`](Self::bytes) gives it.
    pub fn split(&mut self, length: usize) -> Result<(&[u8], &[u8])> {
        let (head, rest) = self.buffer[..self.length].split_at(length);
        if !self.has(flag::HEX_IN) {
            return Ok((head, rest));
        }
        // The buffer only grows, so that it is not zeroed for every call.
        let size = hex::decoded_length(rest);
        if size > self.decoded.len() {
            self.decoded.resize(size, 0);
        }
        hex::decode(rest, &mut self.decoded[..size])?;
        Ok((head, &self.decoded[..size]))
    }
}

#[derive(Default)]
pub struct Output {
    pub bytes: Vec<u8>,
    is_hex: bool,
}

impl Output {
    /// Appends bytes, or their hex if the call asked for that.
    pub fn put(&mut self, bytes: &[u8]) -> Result<()> {
        if self.is_hex {
            hex::encode_into(bytes, &mut self.bytes)
        } else {
            self.bytes.extend_from_slice(bytes)
        }
        Ok(())
    }
}

thread_local! {
    static SESSION: RefCell<Session> = RefCell::default();
}

#[inline(always)]
pub fn with_session<T>(run: impl FnOnce(&mut Session) -> T) -> T {
    SESSION.with_borrow_mut(run)
}

impl Session {
    pub fn reserve_input(&mut self, size: usize) -> usize {
        // Freeing the old buffer first lets the new one take its place.
        self.input.buffer = Vec::new();
        self.input.buffer = vec![0; size];
        self.input.buffer.as_ptr() as usize
    }

    #[inline(never)]
    pub fn begin(&mut self, length: usize, flags: u32) {
        (self.input.length, self.input.flags) = (length, flags);
        self.output.is_hex = self.input.has(flag::HEX_OUT);
        self.output.bytes.clear();
        self.tape.clear();
    }

    #[inline(never)]
    pub fn finish(&mut self, outcome: Result<()>) -> bool {
        if let Err(error) = &outcome {
            self.describe(error);
        }
        let (output, tape) = (&self.output.bytes, &self.tape);
        self.reply[reply::OUTPUT] = output.as_ptr() as u32;
        self.reply[reply::OUTPUT_LENGTH] = output.len() as u32;
        self.reply[reply::NARROW] = tape.narrow.as_ptr() as u32;
        self.reply[reply::NARROW_LENGTH] = tape.narrow.len() as u32;
        self.reply[reply::WIDE] = tape.wide.as_ptr() as u32;
        self.reply[reply::WIDE_LENGTH] = tape.wide.len() as u32;
        self.reply[reply::TAPE] = tape.words.as_ptr() as u32;
        outcome.is_ok()
    }

    /// An error's output is its name, description, detail, offset, line, column and steps, with NULs between.
    /// A step starts with `.` if it is a name, and with `#` if it is an index.
    #[cold]
    fn describe(&mut self, error: &Error) {
        let number = |number: Option<usize>| number.map(|number| number.to_string()).unwrap_or_default();
        let (line, column) = error.line_column().unzip();
        let (kind, detail) = (error.kind(), error.detail().replace('\0', " "));
        let (offset, line, column) = (number(error.offset()), number(line), number(column));
        let output = &mut self.output.bytes;
        output.clear();
        // Writing to a `Vec` cannot fail.
        let _ = write!(output, "{}\0{kind}\0{detail}\0{offset}\0{line}\0{column}", kind.name());
        for step in error.steps() {
            let _ = match step {
                Step::Name(name) => write!(output, "\0.{}", name.replace('\0', " ")),
                Step::Index(index) => write!(output, "\0#{index}"),
            };
        }
    }

    #[cfg(test)]
    pub fn load(&mut self, input: &[u8], flags: u32) {
        self.input.buffer = input.to_vec();
        self.begin(input.len(), flags);
    }
}
