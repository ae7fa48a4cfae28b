//! The general path: the rest of a document, with its fields in any order and of any type that the schema reads.

use alloc::{format, string::String, vec::Vec};

use evm_bson::Value;

use super::names::{self, Place, limit, literal, mask, name_key, type_of};
use super::{Branches, defaults, function};
use crate::code::Code;
use crate::model::{ChoiceKind, Choices, Document, Presence, Slot, Type, Unknown};

pub fn resume(code: &mut Code, document: &Document) {
    let is_used = document.fields.iter().any(|field| field.constant().is_none());
    let value = format!("{} memory{}", document.name, if is_used { " value" } else { "" });
    code.gap();
    code.line("/// @dev The rule in full: what is left of a document, in any order and any form that the schema reads.");
    function(code, "_resume", &["BsonCursor memory field", &value], "private", "uint256", |code| {
        code.block("while (field.next())", |code| element(code, document));
        missing(code, document);
        code.line("return field.close();");
    });
}

fn element(code: &mut Code, document: &Document) {
    let is_among = |names: &[&str]| {
        [names.iter().map(|name| format!("name == {}", name_key(name))).collect::<Vec<_>>().join(" || ")]
    };
    let (exceptions, exceptional, other) = match document.unknown {
        Unknown::Refuse => (document.ignored.iter().map(String::as_str).collect(), "drop", "refuse"),
        _ => (document.taken_names(), "refuse", "drop"),
    };
    if !document.fields.is_empty() || !exceptions.is_empty() {
        code.line("bytes32 name = field.name;");
    }
    let mut branches = Branches::default();
    for (index, field) in document.fields.iter().enumerate() {
        branches.when(code, &is_among(&field.names.iter().map(String::as_str).collect::<Vec<_>>()));
        let place = field.constant().is_none().then(|| Place::field(document, field).of("value"));
        code.line(format!("field.take({index});"));
        slot(code, &field.slot, place.as_ref());
    }
    for name in exceptions {
        branches.when(code, &is_among(&[name]));
        code.line(format!("field.{exceptional}();"));
    }
    branches.otherwise(code, |code| code.line(format!("field.{other}();")));
}

fn missing(code: &mut Code, document: &Document) {
    let expected: Vec<_> = document.written().filter(|(_, field)| !field.is_optional()).collect();
    if expected.is_empty() {
        return;
    }
    code.block(format!("if (field.lacks({}))", mask(expected.iter().map(|(index, _)| *index))), |code| {
        for (index, field) in expected {
            let lacks = format!("if (field.lacks(1 << {index}))");
            match &field.presence {
                Presence::Default(_) if field.constant().is_some() => {}
                Presence::Default(constant) => {
                    let place = Place::field(document, field).of("value");
                    match &defaults::assignments(&field.slot, constant, &place)[..] {
                        [] => {}
                        [only] if code.fits(&format!("{lacks} {only}")) => {
                            code.line(format!("{lacks} {only}"))
                        }
                        several => code.block(lacks, |code| code.line(several.join("\n"))),
                    }
                }
                _ if field.stored().len() < 32 => {
                    code.line(format!("field.expect({index}, {});", literal(field.stored())));
                }
                _ => code.line(format!("{lacks} field.miss({});", literal(field.stored()))),
            }
        }
    });
}

/// The item at `ptr`, which has none of its usual forms.
pub fn item(code: &mut Code, item: &Slot, place: Option<&Place>) {
    if let Type::Array(_) | Type::Composite(_) | Type::String { max: None } = item.ty {
        return code.line("ptr = ptr.refuseType(input);");
    }
    code.line("BsonCursor memory field = BsonCursors.item(input, ptr);");
    slot(code, item, place);
    code.line("ptr = field.end;");
}

fn slot(code: &mut Code, slot: &Slot, place: Option<&Place>) {
    let read = |code: &mut Code| {
        if let Some(has) = place.and_then(|place| place.has.as_ref()) {
            code.line(format!("{has} = true;"));
        }
        value(code, &slot.ty, place.map(|place| &*place.value));
    };
    if !slot.is_nullable {
        return read(code);
    }
    match place.and_then(|place| place.is_null.as_ref()) {
        Some(is_null) => {
            code.line(format!("{is_null} = field.isNull();"));
            code.block(format!("if (!{is_null})"), read);
        }
        None => code.block("if (!field.isNull())", read),
    }
}

fn value(code: &mut Code, ty: &Type, target: Option<&str>) {
    let call = match ty {
        Type::Choice(choices) => return choice(code, choices, target),
        Type::Array(array) => {
            let read = format!("_read{}(field.input.inner(), field.child(BSON_ARRAY))", array.label);
            return code.line(format!("({},) = {read};", target.unwrap_or_default()));
        }
        Type::Composite(composite) => {
            let arguments =
                format!("field.input.inner(), field.child(BSON_DOCUMENT), {}", target.unwrap_or_default());
            return code.line(format!("{}Bson.read({arguments});", composite.name()));
        }
        Type::Boolean => "asBool()".into(),
        Type::Integer(integer) => {
            format!("as{}({})", if integer.is_signed { "Int" } else { "Uint" }, integer.bits)
        }
        Type::Decimal { scale } => format!("asAmount({})", scale.unwrap_or_default()),
        Type::String { max } => format!("asString({})", limit(*max)),
        Type::Bytes { length, max } => {
            format!("asBytes({}, {})", length.unwrap_or(0), limit(length.or(*max)))
        }
        Type::Date => "asDate()".into(),
        Type::Address => "asAddress()".into(),
        Type::ObjectId => "asObjectId()".into(),
        Type::Uuid => "asUuid()".into(),
        Type::Any | Type::Double => "asAny()".into(),
    };
    let is_narrowed =
        matches!(ty, Type::Integer(integer) if integer.bits < 256) || ty.fixed_bytes().is_some();
    code.line(match target {
        Some(target) if is_narrowed => format!("{target} = {}(field.{call});", type_of(ty)),
        Some(target) => format!("{target} = field.{call};"),
        None => format!("field.{call};"),
    });
}

fn choice(code: &mut Code, choices: &Choices, target: Option<&str>) {
    let conditions = peek_choice(code, choices);
    let Some(target) = target else {
        return code.line(format!("if (!({})) field.failChoice();", conditions.join(" || ")));
    };
    for (index, (condition, value)) in conditions.iter().zip(&choices.values).enumerate() {
        let start = if index == 0 { "if" } else { "else if" };
        code.line(format!("{start} ({condition}) {target} = {};", names::choice(choices, value)));
    }
    code.line("else field.failChoice();");
}

/// Looks at the value under `field`, and returns the condition for each choice.
pub fn peek_choice(code: &mut Code, choices: &Choices) -> Vec<String> {
    code.line(match choices.kind() {
        Some(ChoiceKind::Number) => "int256 choice = field.numberChoice();",
        Some(ChoiceKind::Boolean) => "uint256 choice = field.boolChoice();",
        _ => "bytes32 choice = field.textChoice();",
    });
    let condition = |value: &Value| match value {
        Value::String(text) => format!("choice == keccak256({})", literal(text)),
        Value::Boolean(flag) => format!("choice == {}", u8::from(*flag)),
        _ => format!("choice == {}", names::constant(value)),
    };
    choices.values.iter().map(condition).collect()
}
