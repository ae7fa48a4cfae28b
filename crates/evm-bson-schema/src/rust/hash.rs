//! EIP-712 hashes. `signing` decides the types.

use alloc::{format, string::String, vec::Vec};

use evm_bson::Value;

use super::names::{member, variant};
use super::write::borrowed;
use crate::code::Code;
use crate::model::{ChoiceKind, Composite, Field, Slot, Type};
use crate::signing::{Types, reason};
use crate::spelling::shown;

pub fn composite(code: &mut Code, composite: &Composite) {
    code.gap();
    let types = match Types::of(composite) {
        Ok(types) => types,
        Err(error) => {
            return code.comment("//", &format!("There is no `hash_struct`, since {}.", reason(&error)));
        }
    };
    let words: Vec<String> = match composite {
        Composite::Document(document) => document.fields.iter().map(field).collect(),
        Composite::Union(union) => {
            let word = |tag| {
                let held =
                    format!("if let Self::{}(value) = self {{ Some(value) }} else {{ None }}", variant(tag));
                format!("sign::array({held}, |value| value.hash_struct())?")
            };
            match &union.tags.values[..] {
                [only] => [format!(
                    "match self {{ Self::{}(value) => sign::array([value], |value| value.hash_struct())? }}",
                    variant(only)
                )]
                .into(),
                tags => tags.iter().map(word).collect(),
            }
        }
    };
    code.line("/// The EIP-712 hash of the values, as `toTypedData` gives them to a wallet.");
    code.block("pub fn hash_struct(&self) -> Result<[u8; 32]>", |code| {
        // Only identifiers and punctuation get here, so nothing needs escaping.
        let parts: Vec<_> = types.encoded().iter().map(|part| format!("\"{part}\"")).collect();
        code.assign("let encoded_type", "concat!(", &parts, ");", ",");
        code.assign("let words", "[", &words, "];", ",");
        code.line("Ok(sign::structure(encoded_type, &words))");
    });
}

fn field(field: &Field) -> String {
    let value = format!("self.{}", member(field));
    match field.constant() {
        Some(text @ Value::String(_)) => format!("sign::bytes({})", shown(text)),
        Some(flag @ Value::Boolean(_)) => format!("sign::boolean({})", shown(flag)),
        Some(number) => format!("sign::integer({}, 32)?", shown(number)),
        None if field.is_optional() => each(&value, &slot(&field.slot, "*item")),
        None => slot(&field.slot, &value),
    }
}

/// An array or an `Option`, given the word of its `*item`.
fn each(value: &str, word: &str) -> String {
    let result = word.strip_suffix('?').map_or_else(|| format!("Ok({word})"), String::from);
    format!("sign::array({}, |item| {result})?", borrowed(value))
}

fn slot(slot: &Slot, value: &str) -> String {
    if slot.is_nullable { each(value, &word(&slot.ty, "*item")) } else { word(&slot.ty, value) }
}

fn word(ty: &Type, value: &str) -> String {
    let (reference, receiver) = (borrowed(value), value.trim_start_matches('*'));
    match ty {
        Type::Integer(integer) => format!("sign::integer({value}, {})?", integer.bits),
        Type::Decimal { scale } => format!("sign::amount({value}, {})?", scale.unwrap_or_default()),
        Type::Bytes { .. } if ty.fixed_bytes().is_some() => format!("sign::fixed_bytes({reference})"),
        Type::Date => format!("sign::date({value})?"),
        Type::Address => format!("sign::address({value})"),
        Type::ObjectId => format!("sign::fixed_bytes(&{receiver}.0)"),
        Type::Uuid => format!("sign::uuid({reference})"),
        Type::Boolean => format!("sign::boolean({value})"),
        Type::Choice(choices) => match choices.kind() {
            Some(ChoiceKind::Number) => format!("sign::integer({value}, 32)?"),
            Some(ChoiceKind::Boolean) => format!("sign::boolean({value})"),
            _ => format!("sign::bytes({receiver}.as_str())"),
        },
        Type::Array(array) => each(value, &slot(&array.item, "*item")),
        Type::Composite(_) => format!("{receiver}.hash_struct()?"),
        Type::String { .. } | Type::Bytes { .. } | Type::Any | Type::Double => {
            format!("sign::bytes({reference})")
        }
    }
}
