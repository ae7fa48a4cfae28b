//! The quick path: fields in their written order and usual forms. It is printed twice, to build and only to check.

use alloc::{format, rc::Rc, string::String, vec, vec::Vec};

use super::inline::Inline;
use super::names::{self, Place, limit, literal, mask};
use super::usual::{Address, Form, Reading, forms};
use super::{Branches, function, general};
use crate::code::Code;
use crate::model::{Array, Composite, Document, Field, Presence, Slot, Type, Union};

/// No quick reader may get further than this, and a word, past the payload's end; see `BsonInput.sol`.
const LONGEST_MATCH: usize = 64;

/// A word has room for this many addresses.
const MOST_DOUBTS: usize = 8;

const INPUT: [&str; 2] = ["BsonInput input", "uint256 start"];

pub fn composite(code: &mut Code, composite: &Composite) {
    let value = format!("{} memory value", composite.name());
    let body = |code: &mut Code, is_building| match composite {
        Composite::Document(document) => fields(code, document, is_building),
        Composite::Union(union) => members(code, union, is_building),
    };
    code.gap();
    code.line("/// @dev Fills `value` from the document at `start`, and returns the position after it.");
    if let Composite::Document(_) = composite {
        code.line(
            "/// It takes each field as our encoders write it: a type byte, a name, a zero, and the value.",
        );
    }
    function(code, "read", &[INPUT[0], INPUT[1], &value], "internal", "uint256", |code| body(code, true));
    code.gap();
    code.line("/// @dev As `read`, but it keeps no value.");
    function(code, "skip", &INPUT, "internal", "uint256", |code| body(code, false));
}

/// Each pass takes the fields that come next in their written order. Another pass follows while that gets any.
fn fields(code: &mut Code, document: &Document, is_building: bool) {
    let written = mask(document.written().filter(|(_, field)| !field.is_optional()).map(|(index, _)| index));
    let all = mask(0..document.fields.len());
    let (found, seen) = if written == all {
        ("found".into(), "seen".into())
    } else {
        (format!("and(found, {written})"), format!("seen & {written}"))
    };
    code.line("uint256 seen;");
    code.open("unchecked {");
    code.line("uint256 ptr = start + 4;");
    code.block("while (true)", |code| {
        code.line("uint256 found;");
        pass(code, document, is_building);
        code.line(
            "// The usual end: one pass found all, and a terminator stands where a length below 256 says.",
        );
        code.line("uint256 flaw;");
        assembly(code, |code| {
            code.line("flaw := xor(shr(224, mload(start)), shl(24, sub(add(ptr, 1), start)))");
            code.line(format!(
                "flaw := or(or(flaw, byte(0, mload(ptr))), or(xor({found}, {written}), seen))"
            ));
        });
        code.line("if (flaw == 0) return ptr + 1;");
        code.line("if (found & seen != 0) return input.failMalformed();\nseen |= found;");
        code.line(format!("if ({seen} == {written} && ptr.closes(start)) return ptr + 1;"));
        code.line(format!("if (found == 0 || seen == {all}) break;"));
    });
    if !is_building {
        code.line(format!("{} memory value;", document.name));
    }
    code.line("return _resume(BsonCursors.resume(input, start, ptr, seen), value);");
    code.close("}");
}

fn pass(code: &mut Code, document: &Document, is_building: bool) {
    let fields: Vec<_> = document.written().map(|(index, field)| (index, field, Inline::of(field))).collect();
    for run in fields
        .chunk_by(|left, right| left.2.is_some() && right.2.is_some())
        .flat_map(|run| run.chunks(MOST_DOUBTS))
    {
        let inlined: Vec<_> =
            run.iter().filter_map(|(index, _, inline)| Some((*index, inline.as_ref()?))).collect();
        if let [(index, field, None)] = run {
            let place = (is_building && field.constant().is_none())
                .then(|| Place::field(document, field).of("value"));
            usual_field(code, field, *index, place.as_ref());
        } else if inlined.iter().any(|(_, inline)| inline.is_text) {
            code.open("{");
            code.line("uint256 doubts;");
            assembly(code, |code| {
                code.line("let notAscii := BSON_NOT_ASCII");
                inlined.iter().for_each(|(index, inline)| inline.print(code, document, *index, is_building));
            });
            code.line("if (doubts != 0) doubts.checkStrings(input);");
            code.close("}");
        } else {
            assembly(code, |code| {
                inlined.iter().for_each(|(index, inline)| inline.print(code, document, *index, is_building))
            });
        }
    }
}

fn assembly(code: &mut Code, body: impl FnOnce(&mut Code)) {
    code.block("assembly (\"memory-safe\")", body);
}

fn usual_field(code: &mut Code, field: &Field, index: usize, place: Option<&Place>) {
    let at = Address("ptr", field.stored().len() + 2);
    let mut branches = Branches::default();
    for form in forms(&field.slot, at) {
        let head = [&[form.element_type as u8], field.stored().as_bytes(), &[0], &form.prefix].concat();
        if head.len() <= LONGEST_MATCH {
            branches.when(
                code,
                &[holds(Address("ptr", 0), &head), form.guard.iter().cloned().collect()].concat(),
            );
            take(code, &form, at, place);
            code.line(format!("found |= {};", mask([index].into_iter())));
        }
    }
    branches.end(code);
}

fn members(code: &mut Code, union: &Union, is_building: bool) {
    let (kind, members) = names::union_members(union);
    code.line("BsonCursor memory field = BsonCursors.resume(input, start, start + 4, 0);");
    code.line(format!(
        "if (!field.seek({})) return field.miss({});",
        names::name_key(&union.stored),
        literal(&union.stored)
    ));
    let conditions = general::peek_choice(code, &union.tags);
    for (((condition, tag), member), document) in
        conditions.iter().zip(&union.tags.values).zip(members).zip(&union.members)
    {
        if is_building {
            code.block(format!("if ({condition})"), |code| {
                code.line(format!("value.{kind} = {}.{};", union.tags.name, names::enum_value(tag)));
                code.line(format!("return {}Bson.read(input, start, value.{member});", document.name));
            });
        } else {
            code.line(format!("if ({condition}) return {}Bson.skip(input, start);", document.name));
        }
    }
    code.line("return field.failChoice();");
}

pub fn array(code: &mut Code, array: &Array) {
    let returns = format!("{} memory items, uint256 ptr", names::array_type(array));
    code.gap();
    function(code, &format!("_read{}", array.label), &INPUT, "private", &returns, |code| {
        // A type byte, and the terminator of an empty key.
        let least_size = 2 + least_size(&array.item);
        code.line(format!("uint256 room = start.reserve(input, {least_size}, {});", limit(array.max)));
        code.line("assembly (\"memory-safe\") {\n    items := room\n}");
        items(code, array, Some("items.length".into()), true);
        code.line("BsonUsual.shorten(room, count);");
    });
    code.gap();
    function(code, &format!("_skip{}", array.label), &INPUT, "private", "uint256 ptr", |code| {
        items(code, array, array.max.map(|max| format!("{max}")), false);
    });
}

/// `most` is how many items there may be.
fn items(code: &mut Code, array: &Array, most: Option<String>, is_building: bool) {
    if most.is_some() {
        code.line("uint256 count;");
    }
    code.open("unchecked {");
    code.open(format!(
        "for (ptr = start + 4; ptr.byteAt() != 0;{}) {{",
        if most.is_some() { " ++count" } else { "" }
    ));
    if let Some(most) = most {
        code.block(format!("if (count == {most})"), |code| {
            code.line("ptr = start.refuseLength(input);\nbreak;")
        });
    }
    let item_type = names::array_type(array);
    let item_type = item_type.strip_suffix("[]").unwrap_or_default();
    if is_building {
        code.line(format!(
            "{item_type}{} item;",
            if names::is_in_memory(&array.item) { " memory" } else { "" }
        ));
    }
    item(code, &array.item, is_building.then(|| Place::item(&array.item, "item")).as_ref());
    if is_building {
        // Only the compiler knows how to clean a narrow value.
        let store = "assembly (\"memory-safe\") {\n    mstore(add(add(items, 32), shl(5, count)), item)\n}";
        code.line(if names::is_in_memory(&array.item) { store } else { "items[count] = item;" });
    }
    code.close("}");
    code.close("}");
    code.line("ptr = ptr.closeArray(start, input);");
}

fn item(code: &mut Code, item: &Slot, place: Option<&Place>) {
    let mut branches = Branches::default();
    if let Type::Composite(_) = item.ty {
        // Most arrays are short lists of documents, whose keys need no search.
        let at = Address("ptr", 3);
        branches.when(code, &["ptr.isEarlyItem(0x03)".into()]);
        forms(item, at).iter().take(1).for_each(|form| take(code, form, at, place));
    }
    let is_searched = !branches.is_open;
    let at = Address(if is_searched { "payload" } else { "ptr.pastKey()" }, 0);
    let forms: Vec<Form> =
        forms(item, at).into_iter().filter(|form| form.prefix.len() <= LONGEST_MATCH).collect();
    if is_searched && !forms.is_empty() {
        code.line("uint256 payload = ptr.pastKey();");
    }
    for form in forms {
        let has_type = vec![format!("ptr.byteAt() == {:#04x}", form.element_type as u8)];
        branches
            .when(code, &[has_type, holds(at, &form.prefix), form.guard.iter().cloned().collect()].concat());
        take(code, &form, at, place);
    }
    branches.otherwise(code, |code| general::item(code, item, place));
}

/// No value that the schema reads takes fewer bytes.
fn least_size(slot: &Slot) -> usize {
    let of_document = |document: &Rc<Document>| {
        let required = document.fields.iter().filter(|field| field.presence == Presence::Required);
        let shortest_name = |field: &Field| field.names.iter().map(String::len).min().unwrap_or(0);
        // A shared type may be used many times over, so nested documents count as empty ones.
        let value = |slot: &Slot| if let Type::Composite(_) = slot.ty { 0 } else { least_size(slot) };
        5 + required.map(|field| 2 + shortest_name(field) + value(&field.slot)).sum::<usize>()
    };
    match &slot.ty {
        _ if slot.is_nullable => 0,
        Type::Any => 0,
        Type::Boolean | Type::Choice(_) => 1,
        Type::Composite(composite) => composite.documents().iter().map(of_document).min().unwrap_or(0),
        _ => 4,
    }
}

/// Conditions under which `bytes` lie at an address.
fn holds(at: Address, bytes: &[u8]) -> Vec<String> {
    let word = |(index, word): (usize, &[u8])| {
        at.plus(32 * index).call(&format!("holds({}, {})", literal(word), word.len()))
    };
    bytes.chunks(32).enumerate().map(word).collect()
}

/// Moves `ptr` past a value of this form, and keeps the value if there is a place for it.
fn take(code: &mut Code, form: &Form, at: Address, place: Option<&Place>) {
    let advance = |size| match at.plus(size) {
        Address("ptr", bytes) => format!("ptr += {bytes};"),
        end => format!("ptr = {};", end.sum()),
    };
    let flag = place.and_then(|place| {
        if let Reading::Null = form.reading { place.is_null.as_ref() } else { place.has.as_ref() }
    });
    if let Some(flag) = flag {
        code.line(format!("{flag} = true;"));
    }
    let target = place.map(|place| &place.value);
    match (&form.reading, target) {
        (Reading::Null, _) => code.line(advance(0)),
        (Reading::Fixed(value, size), Some(target)) => {
            code.line(format!("{target} = {value};\n{}", advance(*size)))
        }
        (Reading::Fixed(_, size), None) => code.line(advance(*size)),
        (Reading::Measured { read, .. }, Some(target)) => code.line(format!("({target}, ptr) = {read};")),
        (Reading::Filled { read, .. }, Some(target)) => code.line(format!("ptr = {read}, {target});")),
        (Reading::Measured { skip, .. } | Reading::Filled { skip, .. }, None) => {
            code.line(format!("ptr = {skip};"))
        }
    }
}
