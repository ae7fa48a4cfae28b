use alloc::{borrow::Cow, boxed::Box, format, string::String, vec::Vec};
use core::fmt;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = core::result::Result<T, E>;

macro_rules! error_kinds {
    ($($name:ident: $message:literal,)*) => {
        /// What went wrong. A variant's name is also its Solidity error and its JavaScript `code`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
        #[non_exhaustive]
        pub enum ErrorKind {
            $(#[doc = $message] #[error($message)] $name,)*
        }

        impl ErrorKind {
            /// Every kind, from which JavaScript's type of codes is generated.
            #[doc(hidden)]
            pub const ALL: &[Self] = &[$(Self::$name),*];
        }
    };
}

error_kinds! {
    Truncated: "the data is cut short",
    InvalidLength: "a length is wrong",
    MissingTerminator: "a closing zero byte is missing",
    UnknownType: "the type byte is not a BSON type",
    InvalidBoolean: "a boolean is neither 0 nor 1",
    InvalidUtf8: "text is not valid Unicode",
    InvalidName: "a name or a pattern holds a zero byte",
    DuplicateName: "a name appears twice in one document",
    TooLarge: "the data is too large",
    TooDeep: "the nesting is deeper than the limit of 100 levels",
    WrongType: "a value has the wrong type",
    OutOfRange: "a value does not fit",
    Inexact: "a number would be rounded",
    NotFinite: "a number is NaN or infinite",
    SignLost: "a decimal between -1 and 0 would lose its sign: use getDecimal128RawValue",
    DivisionByZero: "division by zero",
    MissingField: "a field is missing",
    UnknownField: "a field is not expected",
    InvalidDate: "there is no such date or time",
    InvalidDecimal: "a decimal is malformed",
    InvalidHex: "hex is malformed",
    InvalidValue: "a value is malformed",
    InvalidJson: "the JSON is malformed",
    Unbalanced: "names, values and ends were written out of turn",
    HashMismatch: "the envelope's hash is not that of its payload",
    InvalidAbi: "the ABI is malformed",
    InvalidAbiData: "the data does not follow the ABI",
    InvalidSchema: "the schema cannot be used",
}

impl ErrorKind {
    /// The stable name, such as `Truncated`.
    pub fn name(self) -> String {
        format!("{self:?}")
    }

    /// An error of this kind at a byte offset.
    #[cold]
    pub fn at(self, offset: usize) -> Error {
        Error::from(self).or_at(offset)
    }

    /// An error of this kind that says what was expected.
    #[cold]
    pub fn because(self, detail: impl Into<Cow<'static, str>>) -> Error {
        let mut error = Error::from(self);
        error.0.detail = detail.into();
        error
    }
}

/// A fault and its place. One pointer wide, so that results stay small.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(Box<Fault>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Fault {
    kind: ErrorKind,
    detail: Cow<'static, str>,
    offset: Option<usize>,
    line_column: Option<(usize, usize)>,
    path: Option<String>,
    /// The path's steps, innermost first.
    steps: Vec<Step>,
}

/// One step of the way to a faulty field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// A field of a document.
    Name(String),
    /// An item of an array.
    Index(usize),
}

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What was expected, where the kind alone does not say. May be empty.
    pub fn detail(&self) -> &str {
        &self.0.detail
    }

    /// The byte offset of the faulty element, or of the first byte that is not UTF-8.
    pub fn offset(&self) -> Option<usize> {
        self.0.offset
    }

    /// The line and column in text input, both counted from 1.
    pub fn line_column(&self) -> Option<(usize, usize)> {
        self.0.line_column
    }

    /// The faulty field, such as `items.3.price`.
    pub fn path(&self) -> Option<&str> {
        self.0.path.as_deref()
    }

    /// The path one step at a time, outermost first. Unlike the dotted text, it is exact for names that hold dots.
    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.0.steps.iter().rev()
    }

    /// Puts the name of an enclosing field in front of the path.
    #[cold]
    #[must_use]
    pub fn within(self, parent: impl fmt::Display) -> Self {
        self.behind(Step::Name(format!("{parent}")))
    }

    /// Puts the index of an enclosing item in front of the path.
    #[cold]
    #[must_use]
    pub fn within_item(self, index: usize) -> Self {
        self.behind(Step::Index(index))
    }

    #[inline(never)]
    pub(crate) fn behind(mut self, step: Step) -> Self {
        let mut path = match &step {
            Step::Name(name) => name.clone(),
            Step::Index(index) => format!("{index}"),
        };
        if let Some(rest) = self.0.path.take() {
            path = path + "." + &rest;
        }
        self.0.path = Some(path);
        self.0.steps.push(step);
        self
    }

    /// Sets the offset, unless a more exact one is known.
    #[must_use]
    pub fn or_at(mut self, offset: usize) -> Self {
        self.0.offset.get_or_insert(offset);
        self
    }

    pub(crate) fn at_line(mut self, line: usize, column: usize) -> Self {
        self.0.offset = None;
        self.0.line_column = Some((line, column));
        self
    }

    pub(crate) fn too_large() -> Self {
        ErrorKind::TooLarge.because("a document holds at most 16 MiB")
    }
}

impl From<ErrorKind> for Error {
    #[cold]
    #[inline(never)]
    fn from(kind: ErrorKind) -> Self {
        Self(Box::new(Fault {
            kind,
            detail: Cow::Borrowed(""),
            offset: None,
            line_column: None,
            path: None,
            steps: Vec::new(),
        }))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.kind)?;
        if !self.detail.is_empty() {
            write!(f, ": {}", self.detail)?;
        }
        if let Some(path) = &self.path {
            write!(f, ", in field \"{path}\"")?;
        }
        match (self.line_column, self.offset) {
            (Some((line, column)), _) => write!(f, ", at line {line}, column {column}"),
            (None, Some(offset)) => write!(f, ", at byte {offset}"),
            (None, None) => Ok(()),
        }
    }
}
