//! A payload as the message that a wallet shows and signs.

use alloc::{format, string::ToString, vec::Vec};

use evm_bson::codegen::{amount_text, read, sign};
use evm_bson::{Document, ErrorKind, I256, RawValue, Result, U256, Value, doc};

use crate::invalid;
use crate::model::{self, Choices, Composite, Slot, Type};
use crate::signing::{Types, member_name};

/// As in viem's types, an integer of up to this many bits is a `number`, and a wider one a `bigint`.
const NUMBER_BITS: u32 = 48;

pub fn types(top: &Composite) -> Result<Types> {
    if !top.is_named() {
        return Err(invalid("a wallet shows the type's name: give it one, as in { name: 'Order' }"));
    }
    Types::of(top)
}

pub fn typed_data(top: &Composite, payload: &[u8]) -> Result<Document> {
    let listed = |members: &[crate::signing::Member]| {
        members.iter().map(|member| doc! { "name": &*member.name, "type": &*member.ty }).collect::<Vec<_>>()
    };
    let types: Document = types(top)?.iter().map(|(name, members)| (name, listed(members))).collect();
    Ok(doc! { "types": types, "primaryType": top.name(), "message": composite(top, read::top(payload)?)? })
}

fn composite(composite: &Composite, value: RawValue<'_>) -> Result<Value> {
    let union = match composite {
        Composite::Document(document) => return fields(document, value),
        Composite::Union(union) => union,
        // `Types::of` has refused them.
        Composite::Versions(_) => return Err(ErrorKind::InvalidSchema.into()),
    };
    let tag = read::Fields::of(value)?.required(&[&union.stored], |tag| choice(&union.tags, tag))?;
    let mut message = Document::new();
    for (literal, member) in union.tags.values.iter().zip(&union.members) {
        message.insert(
            member_name(literal),
            listed((*literal == tag).then(|| fields(member, value)).transpose()?),
        );
    }
    Ok(message.into())
}

fn fields(document: &model::Document, value: RawValue<'_>) -> Result<Value> {
    let mut fields = read::Fields::of(value)?;
    let mut message = Document::new();
    for field in &document.fields {
        let (names, read) = ([field.stored()], |value| slot(&field.slot, value));
        let shown = if field.is_optional() {
            listed(fields.optional(&names, read)?)
        } else {
            fields.required(&names, read)?
        };
        message.insert(&*field.property, shown);
    }
    fields.refuse_others(&[]).map(|()| message.into())
}

fn slot(slot: &Slot, value: RawValue<'_>) -> Result<Value> {
    if slot.is_nullable {
        read::nullable(value, |value| shown(&slot.ty, value)).map(listed)
    } else {
        shown(&slot.ty, value)
    }
}

fn shown(ty: &Type, value: RawValue<'_>) -> Result<Value> {
    let hex = |bytes: &[u8]| format!("0x{}", const_hex::encode(bytes)).into();
    Ok(match ty {
        Type::Boolean => read::boolean(value)?.into(),
        Type::Integer(integer) => match (integer.bits <= NUMBER_BITS, integer.is_signed) {
            (true, true) => (read::integer::<i64>(value, integer.bits)? as f64).into(),
            (true, false) => (read::integer::<u64>(value, integer.bits)? as f64).into(),
            (false, true) => read::integer::<I256>(value, integer.bits)?.into(),
            (false, false) => read::integer::<U256>(value, integer.bits)?.into(),
        },
        Type::Decimal { scale: Some(scale), .. } => amount_text(read::amount(value, *scale)?, *scale)?.into(),
        Type::String(length) => read::string(value, length.min, length.max)?.into(),
        Type::Bytes { length, .. } => hex(&read::bytes(value, length.min, length.max)?),
        Type::Date => sign::date_text(read::date(value)?)?.into(),
        Type::Address => read::address(value)?.to_string().into(),
        Type::ObjectId => hex(&read::object_id(value)?.0),
        Type::Uuid => read::uuid(value)?.to_string().into(),
        Type::Choice(choices) => choice(choices, value)?,
        Type::Array(array) => {
            read::array(value, array.length.min, array.length.max, |item| slot(&array.item, item))?.into()
        }
        Type::Composite(inner) => composite(inner, value)?,
        // `Types::of` has refused these.
        Type::Any | Type::Double(_) | Type::Decimal { scale: None, .. } | Type::Link(_) | Type::Codec(_) => {
            return Err(ErrorKind::InvalidSchema.into());
        }
    })
}

fn choice(choices: &Choices, value: RawValue<'_>) -> Result<Value> {
    Ok(choices.values[crate::rule::position(choices, value)?].clone())
}

fn listed(value: Option<Value>) -> Value {
    Value::Array(value.into_iter().collect())
}
