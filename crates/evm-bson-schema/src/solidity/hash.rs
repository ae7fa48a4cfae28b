//! EIP-712 hashes. `signing` decides the types, and `BsonSigning.sol` prints amounts and dates.

use alloc::{format, string::String, vec, vec::Vec};

use evm_bson::Value;

use super::function;
use super::names::{self, Place, literal};
use crate::code::Code;
use crate::model::{Array, ChoiceKind, Composite, Document, Type, Union};
use crate::signing::{Types, reason};

/// More arguments than this could overflow the stack without `viaIR`.
const MOST_ARGUMENTS: usize = 9;

pub fn type_hash(code: &mut Code, composite: &Composite) {
    code.gap();
    match Types::of(composite) {
        Err(error) => code.comment("//", &format!("There is no `hashStruct`, since {}.", reason(&error))),
        Ok(types) => {
            // Only identifiers and punctuation get here, so nothing needs escaping.
            let parts: Vec<_> = types.encoded().iter().map(|part| format!("\"{part}\"")).collect();
            code.line("/// @notice The EIP-712 type hash.");
            code.list("bytes32 internal constant TYPE_HASH = keccak256(", &[parts.join("\n")], ");", "");
        }
    }
}

pub fn hash_struct(code: &mut Code, composite: &Composite) {
    if Types::of(composite).is_err() {
        return;
    }
    let words = match composite {
        Composite::Document(document) => fields(document),
        Composite::Union(union) => members(union),
    };
    let is_used = words.iter().any(|word| word.contains("value."));
    let value = format!("{} memory{}", composite.name(), if is_used { " value" } else { "" });
    code.gap();
    code.line("/// @notice The EIP-712 hash of the values, as `toTypedData` gives them to a wallet.");
    function(code, "hashStruct", &[&value], "internal", "bytes32", |code| {
        for (index, chunk) in [vec!["TYPE_HASH".into()], words].concat().chunks(MOST_ARGUMENTS).enumerate() {
            match index {
                0 => code.assign("bytes memory words", "abi.encode(", chunk, ");", ""),
                _ => code.list("words = abi.encodePacked(words, abi.encode(", chunk, "));", ""),
            }
        }
        code.line("return keccak256(words);");
    });
}

fn fields(document: &Document) -> Vec<String> {
    let word = |field: &crate::model::Field| match field.constant() {
        Some(Value::String(text)) => format!("keccak256({})", literal(text)),
        Some(number @ Value::Int32(_)) => format!("int32({})", names::constant(number)),
        Some(flag) => names::constant(flag),
        None => slot(&field.slot.ty, &Place::field(document, field).of("value"), false),
    };
    document.fields.iter().map(word).collect()
}

fn members(union: &Union) -> Vec<String> {
    let (kind, members) = names::union_members(union);
    let word = |((tag, member), document): ((&Value, String), &alloc::rc::Rc<Document>)| {
        let is_it = format!("value.{kind} == {}.{}", union.tags.name, names::enum_value(tag));
        optional(&is_it, &format!("{}Bson.hashStruct(value.{member})", document.name))
    };
    union.tags.values.iter().zip(members).zip(&union.members).map(word).collect()
}

pub fn array(code: &mut Code, owner: &Composite, array: &Array) {
    if Types::of(owner).is_err() {
        return;
    }
    let items = format!("{} memory items", names::array_type(array));
    code.gap();
    function(code, &format!("_hash{}", array.label), &[&items], "private", "bytes32", |code| {
        code.line("bytes32[] memory words = new bytes32[](items.length);");
        code.block("for (uint256 i; i < items.length; ++i)", |code| {
            code.line(format!(
                "words[i] = {};",
                slot(&array.item.ty, &Place::item(&array.item, "items[i]"), true)
            ));
        });
        code.line("return BsonSigning.hashWords(words);");
    });
}

/// What `abi.encode` makes the right word of; or with `as_word`, that word as a `bytes32`.
fn slot(ty: &Type, place: &Place, as_word: bool) -> String {
    match &place.has {
        Some(has) => optional(has, &value(ty, &place.value, true)),
        None => value(ty, &place.value, as_word),
    }
}

fn optional(condition: &str, word: &str) -> String {
    format!("{condition} ? BsonSigning.some({word}) : BsonSigning.NONE")
}

fn value(ty: &Type, value: &str, as_word: bool) -> String {
    match ty {
        Type::Decimal { scale } => format!("BsonSigning.hashAmount({value}, {})", scale.unwrap_or_default()),
        Type::Date => format!("BsonSigning.hashDate({value})"),
        Type::Uuid => format!("BsonSigning.hashUuid({value})"),
        Type::String { .. } => format!("keccak256(bytes({value}))"),
        Type::Bytes { .. } if ty.fixed_bytes().is_none() => format!("keccak256({value})"),
        Type::Choice(choices) if choices.kind() == Some(ChoiceKind::Text) => {
            format!("keccak256(bytes({}Bson.text({value})))", choices.name)
        }
        Type::Array(array) => format!("_hash{}({value})", array.label),
        Type::Composite(composite) => format!("{}Bson.hashStruct({value})", composite.name()),
        _ if as_word => format!("bytes32(abi.encode({value}))"),
        _ => value.into(),
    }
}
