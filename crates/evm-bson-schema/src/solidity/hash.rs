//! EIP-712 hashes. `signing` decides the types, and `BsonSigning.sol` prints amounts and dates.

use alloc::{format, string::String, vec, vec::Vec};

use evm_bson::Value;

use super::function;
use super::names::{self, Place, literal};
use crate::code::Code;
use crate::model::{Array, ChoiceKind, Composite, Document, Field, Type};
use crate::signing::{Types, reason};
use crate::spelling::words_of;

/// What a library has for signing, or else a comment on why it has nothing.
pub fn members(code: &mut Code, composite: &Composite) {
    code.gap();
    let types = match Types::of(composite) {
        Ok(types) => types,
        Err(error) => {
            return code.comment("//", &format!("There is no `hashStruct`, since {}.", reason(&error)));
        }
    };
    // Only identifiers and punctuation get here, so nothing needs escaping.
    let mut lines: Vec<String> = Vec::new();
    for part in types.encoded() {
        match lines.last_mut() {
            Some(line) if code.fits(&format!("    {line} \"{part}\"")) => *line += &format!(" \"{part}\""),
            _ => lines.push(format!("\"{part}\"")),
        }
    }
    code.line("/// @notice The EIP-712 type hash.");
    code.list("bytes32 internal constant TYPE_HASH = keccak256(", &[lines.join("\n")], ");", "");

    let (words, blanks) = match composite {
        Composite::Document(document) => fields(document),
        _ => variants(composite),
    };
    let parameter = format!("{} memory{}", composite.name(), if blanks.is_empty() { "" } else { " value" });
    code.gap();
    code.line("/// @notice The EIP-712 hash of the values, as `toTypedData` gives them to a wallet.");
    function(code, "hashStruct", &[&parameter], "internal", "bytes32 hash", |code| {
        let words = [vec!["TYPE_HASH".into()], words].concat();
        code.list(&format!("bytes32[{}] memory words = [", words.len()), &words, "];", "");
        code.line(format!("assembly (\"memory-safe\") {{ hash := keccak256(words, {}) }}", 32 * words.len()));
    });
    code.gap();
    code.line("/// @dev The EIP-712 hash of an array of them.");
    array_function(
        code,
        ["hashArray", "internal"],
        &format!("{}[]", composite.name()),
        "hashStruct(items[i])",
    );
    code.gap();
    code.line("/// @dev Whether nothing in it is set, as an absent value must be.");
    function(code, "isBlank", &[&parameter], "internal", "bool", |code| {
        blanks.iter().for_each(|blank| code.line(format!("if (!({blank})) return false;")));
        code.line("return true;");
    });
    if let Composite::Document(document) = composite {
        document.fields.iter().for_each(|field| arrays(code, &field.slot.ty, field.stored()));
    }
}

/// The word of each field, and the tests that a blank struct passes.
fn fields(document: &Document) -> (Vec<String>, Vec<String>) {
    let place = |field| Place::field(document, field).of("value");
    let word = |field: &'_ Field| match field.constant() {
        Some(Value::String(text)) => format!("keccak256({})", literal(text)),
        Some(&Value::Int32(number)) => format!("bytes32(uint256(int256({number})))"),
        Some(flag) => format!("bytes32(uint256({}))", u8::from(*flag == Value::Boolean(true))),
        None => slot(&field.slot.ty, &Place::field(document, field).of("value"), field.stored()),
    };
    let blanks = document.held().flat_map(|field| {
        let Place { value, has, .. } = place(field);
        has.map(|has| format!("!{has}")).into_iter().chain([is_blank(&field.slot.ty, &value)])
    });
    (document.fields.iter().map(word).collect(), blanks.collect())
}

fn variants(composite: &Composite) -> (Vec<String>, Vec<String>) {
    let Some((_, tags, types)) = composite.variants() else { return Default::default() };
    let (kind, members) = names::variant_members(composite);
    let (mut words, mut blanks) = (Vec::new(), vec![format!("uint8(value.{kind}) == 0")]);
    for ((tag, member), ty) in tags.values.iter().zip(members).zip(types) {
        let has = Some(format!("value.{kind} == {}.{}", tags.name, names::enum_value(tag)));
        let (ty, place) =
            (Type::Composite(ty), Place { value: format!("value.{member}"), has, is_null: None });
        words.push(slot(&ty, &place, &words_of(tag)));
        blanks.push(is_blank(&ty, &place.value));
    }
    (words, blanks)
}

/// A function for an array, and for each array inside it, unless the library of its items has one.
fn arrays(code: &mut Code, ty: &Type, field: &str) {
    let Type::Array(array) = ty else { return };
    if struct_of(array).is_none() {
        let word = slot(&array.item.ty, &Place::item(&array.item, "items[i]"), field);
        code.gap();
        array_function(code, [&format!("_hash{}", array.label), "private"], &names::array_type(array), &word);
        arrays(code, &array.item.ty, field);
    }
}

fn struct_of(array: &Array) -> Option<&str> {
    match &array.item.ty {
        Type::Composite(composite) if !array.item.is_nullable => Some(composite.name()),
        _ => None,
    }
}

fn array_function(code: &mut Code, [name, visibility]: [&str; 2], ty: &str, word: &str) {
    function(code, name, &[&format!("{ty} memory items")], visibility, "bytes32", |code| {
        code.line("bytes32[] memory words = new bytes32[](items.length);");
        code.block("for (uint256 i; i < items.length; ++i)", |code| code.line(format!("words[i] = {word};")));
        code.line("return BsonSigning.hashWords(words);");
    });
}

fn slot(ty: &Type, Place { value, has, .. }: &Place, field: &str) -> String {
    let word = word(ty, value);
    let Some(has) = has else { return word };
    format!(
        "{has}\n    ? BsonSigning.some({word})\n    : BsonSigning.none({}, {})",
        is_blank(ty, value),
        literal(field)
    )
}

fn word(ty: &Type, value: &str) -> String {
    let signed = || format!("bytes32(uint256(int256({value})))");
    let boolean = || format!("bytes32(uint256({value} ? 1 : 0))");
    match ty {
        Type::Decimal { scale, .. } => {
            let function = if names::is_unsigned_amount(ty) { "hashUnsigned" } else { "hashAmount" };
            format!("BsonSigning.{function}({value}, {})", scale.unwrap_or_default())
        }
        Type::Date => format!("BsonSigning.hashDate({value})"),
        Type::Uuid => format!("BsonSigning.hashUuid({value})"),
        Type::String(_) => format!("BsonSigning.hashBytes(bytes({value}))"),
        Type::Bytes { .. } if ty.fixed_bytes().is_none() => format!("BsonSigning.hashBytes({value})"),
        Type::Choice(choices) => match choices.kind() {
            Some(ChoiceKind::Number) => signed(),
            Some(ChoiceKind::Boolean) => boolean(),
            _ => format!("BsonSigning.hashBytes(bytes({}Bson.text({value})))", choices.name),
        },
        Type::Array(array) => match struct_of(array) {
            Some(name) => format!("{name}Bson.hashArray({value})"),
            None => format!("_hash{}({value})", array.label),
        },
        Type::Composite(composite) => format!("{}Bson.hashStruct({value})", composite.name()),
        Type::Integer(integer) if integer.is_signed => signed(),
        Type::Integer(_) => format!("bytes32(uint256({value}))"),
        Type::Address => format!("bytes32(uint256(uint160({value})))"),
        Type::Boolean => boolean(),
        _ => format!("bytes32({value})"),
    }
}

fn is_blank(ty: &Type, value: &str) -> String {
    match ty {
        Type::Composite(composite) => format!("{}Bson.isBlank({value})", composite.name()),
        Type::String(_) => format!("bytes({value}).length == 0"),
        Type::Array(_) => format!("{value}.length == 0"),
        Type::Bytes { .. } if ty.fixed_bytes().is_none() => format!("{value}.length == 0"),
        Type::Date => format!("{value}.toMillis() == 0"),
        Type::Address => format!("{value} == address(0)"),
        Type::Choice(choices) if choices.is_text() => format!("uint8({value}) == 0"),
        _ if names::type_of(ty) == "bool" => format!("!{value}"),
        _ => format!("{value} == 0"),
    }
}
