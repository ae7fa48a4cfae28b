//! The commonest fields, read in assembly. Through calls, they would cost a third more.

use alloc::{format, string::String, vec, vec::Vec};

use evm_bson::{Decimal128, ElementType};

use super::names::{Place, literal, mask, members};
use crate::code::Code;
use crate::model::{Document, Field, Integer, Type};

/// Up to this scale, nearly every amount is below 2^40 units.
const MOST_SCALE: u8 = 4;
/// A head, and five bytes after it, must fit one word.
const LONGEST_NAME: usize = 25;
/// A little-endian number from `twice`, as in `BsonUsual.uint32At`.
const UINT32: &str = "or(and(shr(8, twice), 0xff00ff00), and(shr(24, twice), 0xff00ff))";

pub struct Inline {
    /// What is read, for a comment.
    what: &'static str,
    condition: String,
    /// Statements that both `read` and `skip` need, those that only `read` needs, and the value that they give.
    checks: Vec<String>,
    builds: Vec<String>,
    value: String,
    /// How far `ptr` moves.
    size: String,
    pub is_text: bool,
}

impl Inline {
    pub fn of(field: &Field) -> Option<Self> {
        let name = field.stored();
        if field.slot.is_nullable || name.len() > LONGEST_NAME {
            return None;
        }
        let head = name.len() + 2;
        let differences = |element_type: ElementType| {
            format!("xor(mload(ptr), {})", literal([&[element_type as u8], name.as_bytes(), &[0]].concat()))
        };
        let head_flaw = |element_type| format!("shr({}, {})", 256 - 8 * head, differences(element_type));
        let plain = Self {
            what: "an int32",
            condition: format!("iszero({})", head_flaw(ElementType::Int32)),
            checks: Vec::new(),
            builds: vec![format!("let twice := mul(shr(224, mload(add(ptr, {head}))), 0x100000001)")],
            value: format!("signextend(3, {UINT32})"),
            size: format!("{}", head + 4),
            is_text: false,
        };
        match field.slot.ty {
            Type::Integer(Integer { bits: 32, is_narrowed: false, .. }) => Some(plain),
            Type::Decimal { scale: Some(scale @ ..=MOST_SCALE) } => {
                let zero = Decimal128::from_parts(0, -i32::from(scale)).ok()?.to_le_bytes();
                let rest = format!(
                    "xor(shr(168, mload(add(ptr, {}))), 0x{})",
                    head + 5,
                    const_hex::encode(&zero[14..])
                );
                Some(Self {
                    what: "a decimal of this scale, from zero to 2^40 units",
                    condition: format!("iszero(or({}, {rest}))", head_flaw(ElementType::Decimal128)),
                    value: format!("or({UINT32}, shl(32, byte({}, mload(ptr))))", head + 4),
                    size: format!("{}", head + 16),
                    ..plain
                })
            }
            Type::String { max } => Some(text(head, &differences(ElementType::String), max)),
            _ => None,
        }
    }

    /// `index` is the field's in its document.
    pub fn print(&self, code: &mut Code, document: &Document, index: usize, is_building: bool) {
        let place = Place::field(document, &document.fields[index]);
        let address = |member: &String| match members(document).iter().position(|other| other == member) {
            Some(word @ 1..) => format!("add(value, {})", 32 * word),
            _ => "value".into(),
        };
        code.line(format!("// {}: {}.", place.value, self.what));
        code.call("if ", &self.condition, " {");
        code.body(|code| {
            self.checks.iter().for_each(|line| code.line(line));
            if is_building {
                self.builds.iter().for_each(|line| code.line(line));
                place.has.iter().for_each(|has| code.line(format!("mstore({}, true)", address(has))));
                code.call("", &format!("mstore({}, {})", address(&place.value), self.value), "");
            }
            code.line(format!(
                "ptr := add(ptr, {})\nfound := or(found, {})",
                self.size,
                mask([index].into_iter())
            ));
        });
    }
}

/// Anything but short ASCII is noted in `doubts`, for `BsonUsual.checkStrings`.
fn text(head: usize, differences: &str, max: Option<usize>) -> Inline {
    // Only the first byte of the length may differ from zero.
    let flaw = format!("and(shr({}, {differences}), not(0xff000000))", 224 - 8 * head);
    let flaw = match max {
        // The length counts the terminator.
        Some(max @ ..254) => format!("or({flaw}, gt(byte({head}, mload(ptr)), {}))", max + 1),
        _ => flaw,
    };
    Inline {
        what: "a string below 255 bytes",
        condition: format!("iszero({flaw})"),
        checks: vec![
            format!("let size := byte({head}, mload(ptr))"),
            format!("ptr := add(ptr, {})", head + 4),
            "if or(shr(5, sub(size, 1)), and(shr(sub(256, shl(3, size)), mload(ptr)), notAscii)) {".into(),
            "    doubts := or(shl(32, doubts), ptr)\n}".into(),
        ],
        builds: vec![
            "let text := mload(0x40)\nmstore(0x40, add(text, and(add(size, 63), not(31))))".into(),
            "mstore(text, sub(size, 1))\nmcopy(add(text, 32), ptr, size)".into(),
        ],
        value: "text".into(),
        size: "size".into(),
        is_text: true,
    }
}
