//! A default, as an expression that may use `?`.

use alloc::{format, string::String, string::ToString, vec::Vec};

use super::names::{member, variant};
use crate::model::{Composite, Constant, Document, Slot, Type};
use crate::spelling::{quoted, shown};

pub fn slot(slot: &Slot, constant: &Constant) -> String {
    match constant {
        Constant::Null => "None".into(),
        _ if slot.is_nullable => format!("Some({})", value(&slot.ty, constant)),
        _ => value(&slot.ty, constant),
    }
}

fn value(ty: &Type, constant: &Constant) -> String {
    let parsed = |text: &dyn ToString| format!("\"{}\".parse()?", text.to_string());
    match (ty, constant) {
        (Type::Array(array), Constant::Items(items)) => {
            format!(
                "vec![{}]",
                items.iter().map(|item| slot(&array.item, item)).collect::<Vec<_>>().join(", ")
            )
        }
        (Type::Composite(Composite::Document(document)), _) => fields(document, constant),
        (Type::Composite(Composite::Union(union)), Constant::Member(index, member)) => {
            format!(
                "{}::{}({})",
                union.name,
                variant(&union.tags.values[*index]),
                fields(&union.members[*index], member)
            )
        }
        (Type::Choice(choices), Constant::Choice(index)) if choices.is_text() => {
            format!("{}::{}", choices.name, variant(&choices.values[*index]))
        }
        (Type::Choice(choices), Constant::Choice(index)) => shown(&choices.values[*index]),
        (Type::Integer(integer), Constant::Integer(digits)) if integer.bits > 128 => parsed(digits),
        (Type::Address, Constant::Bytes(bytes)) => parsed(&const_hex::encode_prefixed(bytes)),
        (Type::ObjectId, Constant::Bytes(bytes)) => parsed(&const_hex::encode(bytes)),
        (Type::Bytes { .. }, Constant::Bytes(bytes)) if ty.fixed_bytes().is_none() => {
            format!("vec!{bytes:?}")
        }
        (_, Constant::Bytes(bytes)) => format!("{bytes:?}"),
        (_, Constant::Any(holder)) => {
            format!("read::Fields::of(read::top(&{holder:?})?)?.required(&[\"\"], read::any)?")
        }
        (_, Constant::Boolean(flag)) => flag.to_string(),
        (_, Constant::Integer(digits)) => digits.clone(),
        (_, Constant::Decimal(amount)) => parsed(amount),
        (_, Constant::Millis(millis)) => format!("evm_bson::DateTime::from_millis({millis})"),
        (_, Constant::Text(text)) => format!("{}.into()", quoted(text)),
        _ => String::new(),
    }
}

fn fields(document: &Document, constant: &Constant) -> String {
    let held = document.constants(constant).filter(|(field, _)| field.constant().is_none());
    let members = held.map(|(field, constant)| {
        let value = match constant {
            Some(constant) if field.is_optional() => format!("Some({})", slot(&field.slot, constant)),
            Some(constant) => slot(&field.slot, constant),
            None => "None".into(),
        };
        format!("{}: {value}", member(field))
    });
    format!("{} {{ {} }}", document.name, members.collect::<Vec<_>>().join(", "))
}
