//! Keywords, regular expression literals, and the constructors that MongoDB's shells print.

use alloc::{borrow::Cow, format, vec::Vec};

use super::parse::{Input, put};
use super::scan::Scanner;
use super::{literals, wrappers};
use crate::{DateTime, ErrorKind, RawValue, Result, Timestamp, Writer, subtype};

pub(super) fn read(input: &mut Input<'_, '_>, writer: &mut Writer) -> Result<()> {
    let scanner = &mut input.scanner;
    if scanner.peek() == Some(b'/') && !scanner.strict {
        let (pattern, options) = scanner.regex_literal()?;
        return wrappers::put_regex(writer, pattern, options);
    }
    let word = scanner.word();
    let value = match word {
        "true" | "false" => RawValue::Boolean(word == "true"),
        "null" => RawValue::Null,
        _ if word.is_empty() || scanner.strict => return Err(scanner.expected("a value")),
        "undefined" => RawValue::Undefined,
        "NaN" | "Infinity" => RawValue::Double(literals::double(word)?),
        "MinKey" if scanner.peek() != Some(b'(') => RawValue::MinKey,
        "MaxKey" if scanner.peek() != Some(b'(') => RawValue::MaxKey,
        "new" => return read_call(scanner.word(), input, writer),
        _ => return read_call(word, input, writer),
    };
    put(writer, value)
}

fn read_call(name: &str, input: &mut Input<'_, '_>, writer: &mut Writer) -> Result<()> {
    let start = input.scanner.token;
    if !input.scanner.eat(b'(') {
        input.scanner.token = start;
        return Err(input.scanner.expected("a value"));
    }
    match name {
        "Timestamp" if input.scanner.peek() == Some(b'{') => {
            put(writer, RawValue::Timestamp(wrappers::timestamp(&mut input.scanner)?))?;
        }
        "Code" => read_code(input, writer)?,
        "DBRef" => read_db_ref(input, writer)?,
        _ => {
            let arguments = arguments(&mut input.scanner)?;
            input.scanner.token = start;
            return construct(name, &arguments, writer);
        }
    }
    input.scanner.expect(b')')
}

/// An argument's text, and whether it was in quotes.
type Argument<'t> = (Cow<'t, str>, bool);

fn arguments<'t>(scanner: &mut Scanner<'t>) -> Result<Vec<Argument<'t>>> {
    const MOST: usize = 2;
    let mut arguments = Vec::new();
    let mut has_next = !scanner.eat(b')');
    while has_next {
        let mut argument = literal(scanner)?;
        if argument.0 == "ObjectId" && scanner.eat(b'(') {
            argument = literal(scanner)?;
            scanner.expect(b')')?;
        }
        arguments.push(argument);
        has_next = scanner.has_next(b')')?;
        if has_next && arguments.len() == MOST {
            return Err(scanner.expected("')'"));
        }
    }
    Ok(arguments)
}

fn literal<'t>(scanner: &mut Scanner<'t>) -> Result<Argument<'t>> {
    if scanner.is_at_string() {
        return Ok((scanner.string()?, true));
    }
    let number = scanner.number();
    if number.is_empty() { Err(scanner.expected("a string or a number")) } else { Ok((number.into(), false)) }
}

fn construct(name: &str, arguments: &[Argument<'_>], writer: &mut Writer) -> Result<()> {
    let mut put_binary = |subtype, bytes: &[u8]| put(writer, RawValue::binary(subtype, bytes));
    let subtype_in = |rest: &[Argument<'_>]| rest.first().map_or(Ok(0), |(text, _)| literals::integer(text));
    let value = match (name, arguments) {
        ("MinKey", []) => RawValue::MinKey,
        ("MaxKey", []) => RawValue::MaxKey,
        ("ObjectId" | "ObjectID", [(text, _)]) => RawValue::ObjectId(text.parse()?),
        ("ISODate" | "Date", [(text, true)]) => RawValue::DateTime(text.parse()?),
        ("ISODate" | "Date", [(text, false)]) => {
            RawValue::DateTime(DateTime::from_millis(literals::millis(text)?))
        }
        ("NumberInt" | "Int32", [(text, _)]) => RawValue::Int32(literals::integer(text)?),
        ("NumberLong" | "Long", [(text, _)]) => RawValue::Int64(literals::integer(text)?),
        ("NumberDecimal" | "Decimal128", [(text, _)]) => RawValue::Decimal128(text.parse()?),
        ("Double", [(text, _)]) => RawValue::Double(literals::double(text)?),
        ("Uint256", [(text, _)]) => RawValue::Uint256(text.parse()?),
        ("Int256", [(text, _)]) => RawValue::Int256(text.parse()?),
        ("Address", [(text, _)]) => RawValue::Address(text.parse()?),
        ("BSONSymbol", [(text, true)]) => RawValue::Symbol(&**text),
        ("DBPointer", [(namespace, true), (id, _)]) => {
            RawValue::DbPointer { namespace: &**namespace, id: id.parse()? }
        }
        ("Timestamp", [(seconds, _), (increment, _)]) => RawValue::Timestamp(Timestamp {
            seconds: literals::integer(seconds)?,
            increment: literals::integer(increment)?,
        }),
        ("UUID", [(text, _)]) => return put_binary(subtype::UUID, &literals::uuid(text)?),
        ("BinData", [(subtype, _), (text, true)]) => {
            return put_binary(literals::integer(subtype)?, &literals::base64(text)?);
        }
        ("HexData", [(subtype, _), (text, true)]) => {
            return put_binary(literals::integer(subtype)?, &literals::hex(text)?);
        }
        ("Binary.createFromBase64", [(text, true), rest @ ..]) => {
            return put_binary(subtype_in(rest)?, &literals::base64(text)?);
        }
        ("Binary.createFromHexString", [(text, true), rest @ ..]) => {
            return put_binary(subtype_in(rest)?, &literals::hex(text)?);
        }
        ("RegExp" | "BSONRegExp", [(pattern, true)]) => return wrappers::put_regex(writer, pattern, ""),
        ("RegExp" | "BSONRegExp", [(pattern, true), (options, true)]) => {
            return wrappers::put_regex(writer, pattern, options);
        }
        _ => {
            let name = name.get(..40).unwrap_or(name);
            return Err(
                ErrorKind::InvalidJson.because(format!("{name} with these arguments is no fixed value"))
            );
        }
    };
    put(writer, value)
}

fn read_code(input: &mut Input<'_, '_>, writer: &mut Writer) -> Result<()> {
    let code = input.scanner.string()?;
    if input.scanner.eat(b',') {
        wrappers::put_code_with_scope(&code, input, writer)
    } else {
        put(writer, RawValue::Code(&code))
    }
}

fn read_db_ref(input: &mut Input<'_, '_>, writer: &mut Writer) -> Result<()> {
    input.value(writer.begin_document()?.name("$ref")?)?;
    input.scanner.expect(b',')?;
    input.value(writer.name("$id")?)?;
    if input.scanner.eat(b',') {
        input.value(writer.name("$db")?)?;
    }
    writer.end().map(drop)
}
