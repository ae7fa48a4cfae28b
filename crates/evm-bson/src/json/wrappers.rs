//! Objects that stand for one value, such as `{"$oid": "…"}`, in their current and legacy forms.

use alloc::{borrow::Cow, format};

use super::literals;
use super::parse::{Input, Names, put};
use super::scan::Scanner;
use crate::{DateTime, ErrorKind, ObjectId, RawDocument, RawValue, Result, Timestamp, Writer, subtype};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wrapper {
    ObjectId,
    Symbol,
    Int32,
    Int64,
    Double,
    Decimal,
    Binary,
    Uuid,
    Code,
    Scope,
    Timestamp,
    Regex,
    DbPointer,
    Date,
    MinKey,
    MaxKey,
    Undefined,
    LegacyBinary,
    LegacyRegex,
}

fn named(name: &str) -> Option<Wrapper> {
    Some(match name.strip_prefix('$')? {
        "oid" => Wrapper::ObjectId,
        "symbol" => Wrapper::Symbol,
        "numberInt" => Wrapper::Int32,
        "numberLong" => Wrapper::Int64,
        "numberDouble" => Wrapper::Double,
        "numberDecimal" => Wrapper::Decimal,
        "binary" => Wrapper::Binary,
        "uuid" => Wrapper::Uuid,
        "code" => Wrapper::Code,
        "scope" => Wrapper::Scope,
        "timestamp" => Wrapper::Timestamp,
        "regularExpression" => Wrapper::Regex,
        "dbPointer" => Wrapper::DbPointer,
        "date" => Wrapper::Date,
        "minKey" => Wrapper::MinKey,
        "maxKey" => Wrapper::MaxKey,
        "undefined" => Wrapper::Undefined,
        _ => return None,
    })
}

#[inline]
pub(super) fn is_reserved(name: &str) -> bool {
    name.starts_with('$') && named(name).is_some()
}

const LEGACY_BINARY: [&str; 2] = ["$binary", "$type"];
const LEGACY_REGEX: [&str; 2] = ["$regex", "$options"];

/// The wrapper that follows a `{`, if any. A name written with an escape is always a plain field.
pub(super) fn recognise(scanner: &mut Scanner<'_>) -> Option<Wrapper> {
    let Ok(Cow::Borrowed(name)) = scanner.look_ahead(Scanner::name) else { return None };
    // `$regex` and `$type` are also query operators, so only the whole legacy shape counts.
    let mut is_legacy = |names: [&str; 2]| {
        !scanner.strict
            && names.contains(&name)
            && scanner.look_ahead(|ahead| pair(ahead, names, Scanner::string)).is_ok()
    };
    if !name.starts_with('$') {
        None
    } else if is_legacy(LEGACY_BINARY) {
        Some(Wrapper::LegacyBinary)
    } else if is_legacy(LEGACY_REGEX) {
        Some(Wrapper::LegacyRegex)
    } else {
        named(name)
    }
}

/// Reads from after `{` through `}`.
pub(super) fn read(wrapper: Wrapper, input: &mut Input<'_, '_>, writer: &mut Writer) -> Result<()> {
    let scanner = &mut input.scanner;
    if wrapper == Wrapper::LegacyBinary {
        let [base64, subtype] = pair(scanner, LEGACY_BINARY, Scanner::string)?;
        return put(writer, RawValue::binary(literals::subtype(&subtype)?, &literals::base64(&base64)?));
    }
    if wrapper == Wrapper::LegacyRegex {
        let [pattern, options] = pair(scanner, LEGACY_REGEX, Scanner::string)?;
        return put_regex(writer, &pattern, &options);
    }
    scanner.name()?;
    scanner.expect(b':')?;
    match wrapper {
        Wrapper::Code => return read_code(input, writer),
        Wrapper::Scope => read_scope_then_code(input, writer)?,
        _ => read_scalar(wrapper, scanner, writer)?,
    }
    close(&mut input.scanner)
}

fn read_scalar(wrapper: Wrapper, scanner: &mut Scanner<'_>, writer: &mut Writer) -> Result<()> {
    let value = match wrapper {
        Wrapper::ObjectId => RawValue::ObjectId(scanner.string()?.parse()?),
        Wrapper::Int32 => RawValue::Int32(literals::integer(&scanner.string()?)?),
        Wrapper::Int64 => RawValue::Int64(literals::integer(&scanner.string()?)?),
        Wrapper::Double => RawValue::Double(literals::double(&scanner.string()?)?),
        Wrapper::Decimal => RawValue::Decimal128(scanner.string()?.parse()?),
        Wrapper::Date => RawValue::DateTime(date(scanner)?),
        Wrapper::Timestamp => RawValue::Timestamp(timestamp(scanner)?),
        Wrapper::MinKey => exactly(scanner, "1").map(|()| RawValue::MinKey)?,
        Wrapper::MaxKey => exactly(scanner, "1").map(|()| RawValue::MaxKey)?,
        Wrapper::Undefined => exactly(scanner, "true").map(|()| RawValue::Undefined)?,
        Wrapper::Uuid => {
            return put(writer, RawValue::binary(subtype::UUID, &literals::uuid(&scanner.string()?)?));
        }
        Wrapper::Binary => {
            scanner.expect(b'{')?;
            let [base64, subtype] = pair(scanner, ["base64", "subType"], Scanner::string)?;
            return put(writer, RawValue::binary(literals::subtype(&subtype)?, &literals::base64(&base64)?));
        }
        Wrapper::Regex => {
            scanner.expect(b'{')?;
            let [pattern, options] = pair(scanner, ["pattern", "options"], Scanner::string)?;
            return put_regex(writer, &pattern, &options);
        }
        Wrapper::DbPointer => {
            let (namespace, id) = db_pointer(scanner)?;
            return put(writer, RawValue::DbPointer { namespace: &namespace, id });
        }
        _ => return put(writer, RawValue::Symbol(&scanner.string()?)),
    };
    put(writer, value)
}

pub(super) fn put_regex(writer: &mut Writer, pattern: &str, options: &str) -> Result<()> {
    put(writer, RawValue::Regex { pattern, options: &literals::sorted_options(options) })
}

fn read_code(input: &mut Input<'_, '_>, writer: &mut Writer) -> Result<()> {
    let code = input.scanner.string()?;
    if !input.scanner.has_next(b'}')? {
        return put(writer, RawValue::Code(&code));
    }
    field(&mut input.scanner, "$scope")?;
    put_code_with_scope(&code, input, writer)?;
    close(&mut input.scanner)
}

pub(super) fn put_code_with_scope(code: &str, input: &mut Input<'_, '_>, writer: &mut Writer) -> Result<()> {
    input.scanner.expect(b'{')?;
    input.fields(writer.begin_code_with_scope(code)?, Names::Literal)?;
    writer.end().map(drop)
}

/// BSON has the code first, so the scope waits in a writer of its own.
fn read_scope_then_code(input: &mut Input<'_, '_>, writer: &mut Writer) -> Result<()> {
    let mut scope = writer.detached_child()?;
    input.scanner.expect(b'{')?;
    input.fields(&mut scope, Names::Literal)?;
    input.scanner.expect(b',')?;
    field(&mut input.scanner, "$code")?;
    let scope = RawDocument::new(scope.finish_in_place()?)?;
    put(writer, RawValue::CodeWithScope { code: &input.scanner.string()?, scope })
}

fn date(scanner: &mut Scanner<'_>) -> Result<DateTime> {
    if scanner.is_at_string() {
        let text = scanner.string()?;
        let has_zone = text.get(19..).is_some_and(|tail| tail.bytes().any(|byte| b"Zz+-".contains(&byte)));
        if scanner.strict && !has_zone {
            return Err(ErrorKind::InvalidDate.because("expected a date, a time with seconds, and a zone"));
        }
        return text.parse();
    }
    let millis = if scanner.strict || scanner.peek() == Some(b'{') {
        literals::integer(&single(scanner, "$numberLong")?)?
    } else {
        literals::millis(scanner.number())?
    };
    Ok(DateTime::from_millis(millis))
}

/// `{"t": seconds, "i": increment}`.
pub(super) fn timestamp(scanner: &mut Scanner<'_>) -> Result<Timestamp> {
    scanner.expect(b'{')?;
    let [seconds, increment] = pair(scanner, ["t", "i"], |scanner| Ok(scanner.number().into()))?;
    Ok(Timestamp { seconds: literals::integer(&seconds)?, increment: literals::integer(&increment)? })
}

fn db_pointer<'t>(scanner: &mut Scanner<'t>) -> Result<(Cow<'t, str>, ObjectId)> {
    scanner.expect(b'{')?;
    let [namespace, id] =
        pair_of(scanner, ["$ref", "$id"], [Scanner::string, |scanner| single(scanner, "$oid")])?;
    Ok((namespace, id.parse()?))
}

type ReadText<'t> = fn(&mut Scanner<'t>) -> Result<Cow<'t, str>>;

fn pair<'t>(scanner: &mut Scanner<'t>, names: [&str; 2], read: ReadText<'t>) -> Result<[Cow<'t, str>; 2]> {
    pair_of(scanner, names, [read; 2])
}

/// Reads exactly two fields, in either order, through the closing `}`.
fn pair_of<'t>(
    scanner: &mut Scanner<'t>,
    names: [&str; 2],
    read: [ReadText<'t>; 2],
) -> Result<[Cow<'t, str>; 2]> {
    let first = usize::from(scanner.look_ahead(Scanner::name).is_ok_and(|name| name == names[1]));
    let mut values = [Cow::Borrowed(""), Cow::Borrowed("")];
    for index in [first, 1 - first] {
        if index != first && !scanner.eat(b',') {
            return Err(scanner.expected(&format!("the field {}", names[index])));
        }
        field(scanner, names[index])?;
        values[index] = read[index](scanner)?;
    }
    close(scanner).map(|()| values)
}

/// The string in `{name: "…"}`.
fn single<'t>(scanner: &mut Scanner<'t>, name: &str) -> Result<Cow<'t, str>> {
    scanner.expect(b'{')?;
    field(scanner, name)?;
    let text = scanner.string()?;
    close(scanner).map(|()| text)
}

fn field(scanner: &mut Scanner<'_>, name: &str) -> Result<()> {
    if !matches!(scanner.name()?, Cow::Borrowed(found) if found == name) {
        return Err(ErrorKind::InvalidJson.because(format!("expected the field {name}")));
    }
    scanner.expect(b':')
}

fn exactly(scanner: &mut Scanner<'_>, text: &str) -> Result<()> {
    if scanner.number() == text { Ok(()) } else { Err(scanner.expected(text)) }
}

fn close(scanner: &mut Scanner<'_>) -> Result<()> {
    if scanner.has_next(b'}')? {
        return Err(ErrorKind::InvalidJson.because("a type wrapper has no other fields"));
    }
    Ok(())
}
