//! The decoder.

use alloc::{format, string::String, vec, vec::Vec};

use super::defaults;
use super::names::{self, limit, list, member, not_a_choice, raw, variant};
use crate::code::Code;
use crate::model::{Choices, Composite, Document, Field, Presence, Slot, Type, Union, Unknown};

pub fn composite(code: &mut Code, composite: &Composite) {
    code.gap();
    code.block("pub(super) fn read(value: RawValue<'_>) -> Result<Self>", |code| match composite {
        Composite::Document(document) => fields(code, document),
        Composite::Union(union) => members(code, union),
    });
}

fn fields(code: &mut Code, document: &Document) {
    let refusal = match (document.unknown, document.taken_names()) {
        (Unknown::Refuse, _) => {
            Some(format!("refuse_others({})", list(document.ignored.iter().map(String::as_str))))
        }
        (_, taken) => (!taken.is_empty()).then(|| format!("refuse_names({})", list(taken))),
    };
    code.line(match (document.fields.is_empty(), &refusal) {
        (false, _) => "let mut fields = read::Fields::of(value)?;",
        (true, Some(_)) => "let fields = read::Fields::of(value)?;",
        (true, None) => "read::Fields::of(value)?;",
    });
    let (constants, held): (Vec<_>, Vec<_>) =
        document.written().partition(|(_, field)| field.constant().is_some());
    constants.into_iter().for_each(|(_, field)| take(code, field, "", ";"));
    code.open(if refusal.is_some() { "let value = Self {" } else { "Ok(Self {" });
    held.into_iter().for_each(|(_, field)| take(code, field, &format!("{}: ", member(field)), ","));
    code.close(refusal.map_or("})".into(), |refusal| format!("}};\nfields.{refusal}?;\nOk(value)")));
}

fn take(code: &mut Code, field: &Field, start: &str, end: &str) {
    let reader = match (&field.slot.ty, field.constant()) {
        (Type::Choice(choices), Some(_)) => format!("|value| {}", among(choices, |_| "()".into())),
        _ => slot(&field.slot),
    };
    let mut arguments = vec![list(field.names.iter().map(String::as_str)), reader];
    let method = match &field.presence {
        Presence::Required => "required",
        Presence::Default(constant) if field.constant().is_none() => {
            arguments.push(format!("|| Ok({})", defaults::slot(&field.slot, constant)));
            "or_default"
        }
        _ => "optional",
    };
    code.list(&format!("{start}fields.{method}("), &arguments, &format!(")?{end}"), ",");
}

fn members(code: &mut Code, union: &Union) {
    let mut indexes = 0..;
    let index_of = among(&union.tags, |_| format!("{}", indexes.next().unwrap_or_default()));
    let arguments = [list([&*union.stored]), format!("|value| {index_of}")];
    code.list("let member = read::Fields::of(value)?.required(", &arguments, ")?;", ",");
    code.block("match member", |code| {
        for (index, (tag, document)) in union.tags.values.iter().zip(&union.members).enumerate() {
            let pattern = if index + 1 == union.members.len() { "_".into() } else { format!("{index}") };
            code.line(format!("{pattern} => {}::read(value).map(Self::{}),", document.name, variant(tag)));
        }
    });
}

/// A function from a `RawValue`.
fn slot(slot: &Slot) -> String {
    if slot.is_nullable {
        format!("|value| read::nullable(value, {})", reader(&slot.ty))
    } else {
        reader(&slot.ty)
    }
}

fn reader(ty: &Type) -> String {
    let with = |function: &str, arguments: String| format!("|value| read::{function}(value, {arguments})");
    match ty {
        Type::Boolean => "read::boolean".into(),
        Type::Integer(integer) => with("integer", format!("{}", integer.bits)),
        Type::Decimal { scale } => with("amount", format!("{}", scale.unwrap_or_default())),
        Type::String { max } => with("string", limit(*max)),
        Type::Bytes { .. } if ty.fixed_bytes().is_some() => "read::fixed_bytes".into(),
        Type::Bytes { length, max } => {
            with("bytes", format!("{}, {}", length.unwrap_or(0), limit(length.or(*max))))
        }
        Type::Date => "read::date".into(),
        Type::Address => "read::address".into(),
        Type::ObjectId => "read::object_id".into(),
        Type::Uuid => "read::uuid".into(),
        Type::Any | Type::Double => "read::any".into(),
        Type::Choice(choices) if choices.is_text() => format!("{}::read", choices.name),
        Type::Choice(choices) => format!("|value| {}", among(choices, crate::spelling::shown)),
        Type::Array(array) => with("array", format!("{}, {}", names::limit(array.max), slot(&array.item))),
        Type::Composite(composite) => format!("{}::read", composite.name()),
    }
}

fn among(choices: &Choices, mut result: impl FnMut(&evm_bson::Value) -> String) -> String {
    let arms: String = choices
        .values
        .iter()
        .map(|value| format!("    {} => Ok({}),\n", raw(value), result(value)))
        .collect();
    format!("match read::choice(value) {{\n{arms}    _ => {},\n}}", not_a_choice(&choices.values))
}
