//! Types, parsed strictly from a signature.

use alloc::{boxed::Box, format, vec::Vec};

use evm_bson::{Error, ErrorKind, Result};

use crate::{MAX_DATA, Word};

const MAX_NESTING: usize = 32;

/// A type that fills one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    /// An unsigned integer of this many bytes.
    Uint(u8),
    /// A signed integer of this many bytes.
    Int(u8),
    /// `bytes1` to `bytes32`. A `function` is 24 bytes.
    FixedBytes(u8),
    /// `address`.
    Address,
    /// `bool`.
    Bool,
}

impl Scalar {
    /// Whether `word` is a value of this type, with clean padding.
    pub(crate) fn holds(self, word: &Word) -> bool {
        let padding_of = |size: u8| &word[..32 - usize::from(size)];
        let (padding, fill) = match self {
            Self::Uint(size) => (padding_of(size), 0),
            Self::Int(size) => (padding_of(size), if word[32 - usize::from(size)] < 0x80 { 0 } else { 0xFF }),
            Self::FixedBytes(size) => (&word[usize::from(size)..], 0),
            Self::Address => (padding_of(20), 0),
            Self::Bool if word[31] > 1 => return false,
            Self::Bool => (padding_of(1), 0),
        };
        padding.iter().fold(0, |differs, byte| differs | (byte ^ fill)) == 0
    }

    #[cold]
    pub(crate) fn misfit(self, kind: ErrorKind) -> Error {
        kind.because(match self {
            Self::Uint(size) => format!("expected a uint{}", usize::from(size) * 8),
            Self::Int(size) => format!("expected an int{}", usize::from(size) * 8),
            Self::FixedBytes(size) => format!("expected {size} bytes"),
            Self::Address => "expected an address".into(),
            Self::Bool => "expected a bool".into(),
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Scalar(Scalar),
    /// Holds its position among all the `bytes` of the signature.
    Bytes(usize),
    String,
    Array(Box<Type>, Option<usize>),
    Tuple(Vec<Type>),
}

#[derive(Clone, Debug)]
pub(crate) struct Type {
    pub(crate) shape: Shape,
    /// Its size in place, or `None` if it is dynamic and an offset stands there.
    pub(crate) size: Option<usize>,
    depth: usize,
}

impl Type {
    fn new(shape: Shape) -> Option<Self> {
        let (size, depth) = match &shape {
            Shape::Scalar(_) => (Some(32), 0),
            Shape::Bytes(_) | Shape::String => (None, 0),
            Shape::Array(item, count) => {
                (item.size.zip(*count).map(|(a, b)| a.saturating_mul(b)), item.depth + 1)
            }
            Shape::Tuple(items) => (
                items.iter().try_fold(0usize, |sum, item| Some(sum.saturating_add(item.size?))),
                items.iter().map(|item| item.depth).max()? + 1,
            ),
        };
        (depth <= MAX_NESTING && size.is_none_or(|size| size <= MAX_DATA)).then_some(Self {
            shape,
            size,
            depth,
        })
    }

    pub(crate) fn head_size(&self) -> usize {
        self.size.unwrap_or(32)
    }
}

/// A list of types, such as a function's inputs or its outputs.
#[derive(Clone, Debug)]
pub struct Parameters(pub(crate) Vec<Type>);

impl Parameters {
    /// Reads canonical types in parentheses, such as `(uint256,(bytes,address)[])`.
    pub fn parse(text: &str) -> Result<Self> {
        match parse_signature(text)? {
            ("", types, indexed) if !indexed.contains(&true) => Ok(types),
            _ => Err(malformed(text)),
        }
    }
}

/// A signature's name, its types, and which of them are `indexed`.
pub(crate) fn parse_signature(text: &str) -> Result<(&str, Parameters, Vec<bool>)> {
    let (name, rest) = text.split_at(text.bytes().take_while(|&byte| is_in_name(byte)).count());
    let mut parser = Parser { rest: rest.as_bytes(), bytes_seen: 0, indexed: Vec::new() };
    match parser.list(0) {
        Some(types) if parser.rest.is_empty() => Ok((name, Parameters(types), parser.indexed)),
        _ => Err(malformed(text)),
    }
}

pub(crate) fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$'
}

pub(crate) fn malformed(text: &str) -> Error {
    let shown = text.get(..200).unwrap_or(text);
    ErrorKind::InvalidAbi
        .because(format!("expected known types, 32 levels deep and 32 MiB at most, in {shown}"))
}

struct Parser<'t> {
    rest: &'t [u8],
    bytes_seen: usize,
    indexed: Vec<bool>,
}

impl Parser<'_> {
    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix.as_bytes()).map(|rest| self.rest = rest).is_some()
    }

    /// A positive number with no leading zero.
    fn number(&mut self) -> Option<usize> {
        let (digits, rest) =
            self.rest.split_at(self.rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
        if !matches!(digits, [b'1'..=b'9', ..]) || digits.len() > 9 {
            return None;
        }
        self.rest = rest;
        Some(digits.iter().fold(0, |number, digit| number * 10 + usize::from(digit - b'0')))
    }

    fn list(&mut self, depth: usize) -> Option<Vec<Type>> {
        (depth <= MAX_NESTING && self.eat("(")).then_some(())?;
        let mut types = Vec::new();
        while !self.eat(")") {
            (types.is_empty() || self.eat(",")).then_some(())?;
            types.push(self.item(depth)?);
            if depth == 0 {
                let is_indexed = self.eat(" indexed");
                self.indexed.push(is_indexed);
            }
        }
        Some(types)
    }

    fn item(&mut self, depth: usize) -> Option<Type> {
        let is_tuple = self.rest.starts_with(b"(");
        let mut item =
            Type::new(if is_tuple { Shape::Tuple(self.list(depth + 1)?) } else { self.elementary()? })?;
        while self.eat("[") {
            item = Type::new(Shape::Array(Box::new(item), self.number()))?;
            self.eat("]").then_some(())?;
        }
        Some(item)
    }

    fn elementary(&mut self) -> Option<Shape> {
        let size = |count: usize, unit: usize| {
            (count.is_multiple_of(unit) && count / unit <= 32).then_some((count / unit) as u8)
        };
        Some(Shape::Scalar(match () {
            () if self.eat("uint") => Scalar::Uint(size(self.number()?, 8)?),
            () if self.eat("int") => Scalar::Int(size(self.number()?, 8)?),
            () if self.eat("address") => Scalar::Address,
            () if self.eat("bool") => Scalar::Bool,
            () if self.eat("function") => Scalar::FixedBytes(24),
            () if self.eat("string") => return Some(Shape::String),
            () if self.eat("bytes") => match self.number() {
                Some(count) => Scalar::FixedBytes(size(count, 1)?),
                None => {
                    self.bytes_seen += 1;
                    return Some(Shape::Bytes(self.bytes_seen - 1));
                }
            },
            () => return None,
        }))
    }
}
