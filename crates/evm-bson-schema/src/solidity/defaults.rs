//! A default, as the assignments that make it.

use alloc::{format, string::String, string::ToString, vec, vec::Vec};

use evm_bson::Address;
use evm_bson::codegen::amount_units;

use super::names::{self, Place, literal};
use crate::model::{Composite, Constant, Document, Slot, Type};

pub fn assignments(slot: &Slot, constant: &Constant, place: &Place) -> Vec<String> {
    let set = |flag: &Option<String>| flag.iter().map(|flag| format!("{flag} = true;")).collect::<Vec<_>>();
    match constant {
        Constant::Null => set(&place.is_null),
        _ => [set(&place.has), value(&slot.ty, constant, &place.value)].concat(),
    }
}

fn value(ty: &Type, constant: &Constant, target: &str) -> Vec<String> {
    let hex = |bytes| format!("hex\"{}\"", const_hex::encode(bytes));
    let expression = match (ty, constant) {
        (Type::Array(array), Constant::Items(items)) => {
            let item = |(index, item)| {
                assignments(&array.item, item, &Place::item(&array.item, &format!("{target}[{index}]")))
            };
            let made = format!("{target} = new {}({});", names::array_type(array), items.len());
            return [made].into_iter().chain(items.iter().enumerate().flat_map(item)).collect();
        }
        (Type::Composite(Composite::Document(document)), _) => return fields(document, constant, target),
        (Type::Composite(Composite::Union(union)), Constant::Member(index, member)) => {
            let (kind, members) = names::union_members(union);
            let tag = format!(
                "{target}.{kind} = {}.{};",
                union.tags.name,
                names::enum_value(&union.tags.values[*index])
            );
            return [
                vec![tag],
                fields(&union.members[*index], member, &format!("{target}.{}", members[*index])),
            ]
            .concat();
        }
        (Type::Choice(choices), Constant::Choice(index)) => names::choice(choices, &choices.values[*index]),
        (Type::Decimal { scale: Some(scale) }, Constant::Decimal(amount)) => {
            amount_units(*amount, *scale).unwrap_or_default().to_string()
        }
        (Type::Address, Constant::Bytes(bytes)) => {
            Address(bytes[..].try_into().unwrap_or_default()).to_string()
        }
        (_, Constant::Any(holder)) => format!("BsonAny({})", hex(holder)),
        (_, Constant::Bytes(bytes)) => hex(bytes),
        (_, Constant::Boolean(flag)) => flag.to_string(),
        (_, Constant::Integer(digits)) => digits.clone(),
        (_, Constant::Millis(millis)) => millis.to_string(),
        (_, Constant::Text(text)) => literal(text),
        _ => return Vec::new(),
    };
    vec![format!("{target} = {expression};")]
}

fn fields(document: &Document, constant: &Constant, target: &str) -> Vec<String> {
    let held = document.constants(constant).filter(|(field, _)| field.constant().is_none());
    let each = held.filter_map(|(field, constant)| {
        Some(assignments(&field.slot, constant?, &Place::field(document, field).of(target)))
    });
    each.flatten().collect()
}
