//! The encoder.

use alloc::{format, string::String, vec::Vec};

use evm_bson::Value;

use super::names::{self, Place, limit, literal};
use super::{Branches, function};
use crate::code::Code;
use crate::model::{Array, ChoiceKind, Composite, Document, Integer, Type};

pub fn composite(code: &mut Code, composite: &Composite) {
    let is_used = match composite {
        Composite::Document(document) => document.fields.iter().any(|field| field.constant().is_none()),
        Composite::Union(_) => true,
    };
    let is_empty = composite.documents().iter().all(|document| document.fields.is_empty());
    let value = format!("{} memory{}", composite.name(), if is_used { " value" } else { "" });
    code.gap();
    code.line("/// @dev Writes the fields of `value` into the open document.");
    let out = if is_empty { "BsonBuilder" } else { "BsonBuilder out" };
    function(code, "write", &[out, &value], "internal", "", |code| match composite {
        Composite::Document(document) => fields(code, document),
        Composite::Union(union) => {
            let (kind, members) = names::union_members(union);
            let mut branches = Branches::default();
            for ((tag, member), document) in union.tags.values.iter().zip(members).zip(&union.members) {
                branches
                    .when(code, &[format!("value.{kind} == {}.{}", union.tags.name, names::enum_value(tag))]);
                code.line(format!("{}Bson.write(out, value.{member});", document.name));
            }
            branches.end(code);
        }
    });
}

fn fields(code: &mut Code, document: &Document) {
    for (_, field) in document.written() {
        let name = literal(field.stored());
        match field.constant() {
            Some(value) => code.line(put_choice(value, &name, &names::constant(value))),
            None => slot(
                code,
                &field.slot.ty,
                &name,
                &Place::field(document, field).of("value"),
                field.is_optional(),
            ),
        }
    }
}

pub fn array(code: &mut Code, array: &Array) {
    let items = format!("{} memory items", names::array_type(array));
    code.gap();
    function(code, &format!("_write{}", array.label), &["BsonBuilder out", &items], "private", "", |code| {
        if let Some(max) = array.max {
            code.line(format!("BsonOutput.checkLength(items.length, 0, {max});"));
        }
        code.block("for (uint256 i; i < items.length; ++i)", |code| {
            slot(code, &array.item.ty, "BsonOutput.item()", &Place::item(&array.item, "items[i]"), false);
        });
        code.line("out.end();");
    });
}

fn slot(code: &mut Code, ty: &Type, name: &str, place: &Place, is_optional: bool) {
    let put = value(ty, name, &place.value);
    let Some(has) = &place.has else { return code.line(put) };
    code.open(format!("if ({has}) {{"));
    code.line(put);
    if place.is_null.is_some() || !is_optional {
        code.turn(
            place.is_null.as_ref().map_or("} else {".into(), |is_null| format!("}} else if ({is_null}) {{")),
        );
        code.line(format!("out.putNull({name});"));
    }
    code.close("}");
}

fn value(ty: &Type, name: &str, value: &str) -> String {
    let put = |what: &str, more: &str| format!("out.put{what}({name}, {value}{more});");
    match ty {
        Type::Boolean => put("Bool", ""),
        Type::Integer(Integer { is_narrowed: true, is_signed, .. }) => {
            put(if *is_signed { "NarrowInt" } else { "NarrowUint" }, "")
        }
        Type::Integer(Integer { bits: 32, .. }) => put("Int32", ""),
        Type::Integer(Integer { bits: 64, .. }) => put("Int", ""),
        Type::Integer(Integer { is_signed, .. }) => put(if *is_signed { "Int256" } else { "Uint256" }, ""),
        Type::Decimal { scale } => put("Amount", &format!(", {}", scale.unwrap_or_default())),
        Type::String { max } => put("Text", &format!(", {}", limit(*max))),
        Type::Bytes { length, max } => match (ty.fixed_bytes(), length.or(*max)) {
            (Some(size), _) => put("FixedBytes", &format!(", {size}")),
            (None, Some(most)) => {
                format!(
                    "BsonOutput.checkLength({value}.length, {}, {most});\n{}",
                    length.unwrap_or(0),
                    put("Bytes", "")
                )
            }
            (None, None) => put("Bytes", ""),
        },
        Type::Date => put("Date", ""),
        Type::Address => put("Address", ""),
        Type::ObjectId => put("ObjectId", ""),
        Type::Uuid => put("Uuid", ""),
        Type::Any | Type::Double => put("Field", ".field()"),
        Type::Choice(choices) if choices.kind() == Some(ChoiceKind::Text) => {
            format!("out.putString({name}, {}Bson.text({value}));", choices.name)
        }
        Type::Choice(choices) => {
            let is_one: Vec<_> =
                choices.values.iter().map(|one| format!("{value} == {}", names::constant(one))).collect();
            format!(
                "BsonOutput.checkChoice({});\n{}",
                is_one.join(" || "),
                put_choice(&choices.values[0], name, value)
            )
        }
        Type::Array(array) => format!("_write{}(out.beginArray({name}), {value});", array.label),
        Type::Composite(composite) => {
            format!("{}Bson.write(out.beginDocument({name}), {value});\nout.end();", composite.name())
        }
    }
}

/// Writes `expression`, which has the type of `choice`.
fn put_choice(choice: &Value, name: &str, expression: &str) -> String {
    let what = match choice {
        Value::String(_) => "String",
        Value::Boolean(_) => "Bool",
        _ => "Int32",
    };
    format!("out.put{what}({name}, {expression});")
}
