//! The unrolled reader of `--fast`. `contracts/src/schema/BsonFast.sol` says what it may and may not do.

use alloc::{format, string::String, vec, vec::Vec};

use evm_bson::codegen::Integer as _;

use super::function;
use super::rows::{Block, FLAGGED, Form, Kind, LONGEST_KEY, NULLABLE, OPTIONAL, RETIRED, Row, Rows, SHARING};
use crate::code::Code;

/// With more decimals, everyday amounts pass the 64 bits that are unrolled.
const MOST_DECIMALS: u8 = 9;

pub struct Fast<'a> {
    rows: &'a Rows,
    heads: &'a [usize],
    /// The blocks that are unrolled, each before those that it uses.
    blocks: Vec<usize>,
    /// Whether any field is left to the table.
    needs_table: bool,
}

impl<'a> Fast<'a> {
    /// `None` unless the top type is a document.
    pub fn of(rows: &'a Rows, heads: &'a [usize]) -> Option<Self> {
        let top = rows.top.block.filter(|_| rows.top.kind == Kind::Document)?;
        let mut fast = Self { rows, heads, blocks: vec![top], needs_table: false };
        for index in (0..top + 1).rev() {
            if fast.blocks.contains(&index) {
                for row in written(&rows.blocks[index].rows) {
                    match fast.is_unrolled(row) {
                        true => fast.blocks.extend(row.block),
                        false => fast.needs_table = true,
                    }
                }
            }
        }
        fast.blocks.sort_unstable_by(|left, right| right.cmp(left));
        fast.blocks.dedup();
        Some(fast)
    }

    /// Statements that return the struct in `data`, if it is as our encoders write it.
    pub fn attempt(&self, code: &mut Code, context: &str) {
        let table = match self.needs_table {
            true => format!(", {context}, BsonMemory.dataOf(_table())"),
            false => String::new(),
        };
        code.line("uint256 start = BsonFast.open(data);");
        code.block("if (start != 0)", |code| {
            code.call(
                "(uint256 value, uint256 end) = ",
                &format!("_fast{}(start{table})", self.blocks[0]),
                ";",
            );
            code.line("if (end != 0) return value;");
        });
    }

    pub fn functions(&self, code: &mut Code) {
        for &index in &self.blocks {
            let block = &self.rows.blocks[index];
            let passes_table = self.needs_table
                && written(&block.rows).any(|row| row.block.is_some() || !self.is_unrolled(row));
            let parameters: &[&str] = match (self.needs_table, passes_table) {
                (false, _) => &["uint256 start"],
                (true, false) => &["uint256 start", "BsonContext", "uint256"],
                (true, true) => &["uint256 start", "BsonContext context", "uint256 table"],
            };
            code.gap();
            code.line(format!(
                "/// @dev {}, unrolled. It gives its end, or zero after any surprise.",
                block.note
            ));
            function(
                code,
                &format!("_fast{index}"),
                parameters,
                "private",
                "uint256 value, uint256 ptr",
                |code| {
                    code.line("uint256 flaws = 0;\nuint256 last;");
                    if written(&block.rows).any(|row| self.is_unrolled(row)) {
                        code.line("uint256 member;");
                    }
                    let has_text =
                        written(&block.rows).any(|row| row.form == Form::Text && self.is_unrolled(row));
                    if has_text {
                        code.line("uint256 doubts = 0;\nuint256 notAscii = BSON_NOT_ASCII;");
                    }
                    if passes_table {
                        code.line("context = context.inner();");
                    }
                    match &block.rows[..] {
                        [item @ Row { name: None, .. }] => self.items(code, block, item),
                        _ => self.fields(code, index),
                    }
                    if has_text {
                        code.block("if (doubts != 0)", |code| {
                            code.line("if (flaws != 0 || !BsonUsualReader.areTexts(doubts)) return (0, 0);")
                        });
                    }
                    assembly(
                        code,
                        "ptr := mul(add(ptr, 1), iszero(or(or(flaws, xor(ptr, last)), byte(0, mload(ptr)))))",
                    );
                },
            );
        }
    }

    fn is_unrolled(&self, row: &Row) -> bool {
        let is_simple = match (row.kind, row.form) {
            (Kind::Document, _) => row.flags & OPTIONAL == 0,
            (Kind::Array, _) => {
                row.flags & SHARING == 0
                    && row.block.is_some_and(|items| self.is_unrolled(&self.rows.blocks[items].rows[0]))
            }
            (_, Form::Amount) => row.parameter <= MOST_DECIMALS,
            // A wider integer is often written in another type.
            (_, Form::Int32) => row.limits.is_some_and(|(_, max)| max <= u32::MAX.to_whole()),
            (_, form) => form != Form::None,
        };
        is_simple
            && row.flags & NULLABLE == 0
            && row.name.as_ref().is_none_or(|name| name.len() <= LONGEST_KEY)
    }

    fn fields(&self, code: &mut Code, index: usize) {
        let block = &self.rows.blocks[index];
        let size = 32 * block.words;
        let has_zeros = block.rows.iter().any(|row| row.flags & FLAGGED != 0)
            || written(&block.rows).all(|row| row.member > 0);
        let zeros =
            if has_zeros { format!("\ncalldatacopy(value, calldatasize(), {size})") } else { String::new() };
        assembly(code, &format!("{OPEN}\nvalue := mload(0x40)\nmstore(0x40, add(value, {size})){zeros}"));
        for (position, row) in block.rows.iter().enumerate().filter(|(_, row)| row.flags & RETIRED == 0) {
            code.gap();
            code.line(format!("// {}", row.note));
            if self.is_unrolled(row) {
                self.field(code, row);
                continue;
            }
            let (head, row) = (self.heads[index], self.heads[index] + 32 * (position + 1));
            code.line("if (flaws != 0 || last > BsonMemory.load(0x40)) return (0, 0);");
            code.line(format!(
                "(ptr, flaws) = BsonFast.member(context, table + {head}, table + {row}, value, ptr, last);"
            ));
        }
        code.gap();
    }

    fn field(&self, code: &mut Code, row: &Row) {
        let head = [&[row.type_byte], row.name.as_deref().unwrap_or_default(), &[0]].concat();
        let (spelt, shift) = (const_hex::encode_prefixed(&head), 256 - 8 * head.len());
        let differs = match row.form {
            // With the three upper bytes of its length, which must be zero.
            Form::Text => {
                format!("and(xor(shr({}, mload(ptr)), {spelt}00000000), not(0xff000000))", shift - 32)
            }
            _ => format!("xor(shr({shift}, mload(ptr)), {spelt})"),
        };
        let target =
            if row.member == 0 { "value".into() } else { format!("add(value, {})", 32 * row.member) };
        if row.flags & OPTIONAL == 0 {
            return self.value(code, row, &format!("flaws := or(flaws, {differs})"), head.len(), &target);
        }
        let blank = if matches!(row.kind, Kind::Text | Kind::Array) {
            format!("\nmstore({target}, 0x60)")
        } else {
            String::new()
        };
        assembly(code, &format!("member := {differs}{blank}"));
        code.block("if (member == 0)", |code| {
            self.value(
                code,
                row,
                &format!("mstore(add(value, {}), 1)", 32 * row.member - 32),
                head.len(),
                &target,
            );
        });
    }

    /// Once the array is open, `start` is the address of its newest slot.
    fn items(&self, code: &mut Code, block: &Block, item: &Row) {
        let least = block.least_bytes;
        assembly(code, OPEN);
        code.line("if (last < ptr || last > BsonMemory.load(0x40)) return (0, 0);");
        let room = format!("shl(5, add(div(sub(last, ptr), {least}), 2))");
        assembly(code, &format!("value := mload(0x40)\nmstore(0x40, add(value, {room}))\nstart := value"));
        code.block("while (flaws == 0 && ptr < last)", |code| {
            let key = format!(
                "start := add(start, 32)\nflaws := xor(byte(0, mload(ptr)), {})\n// To the last digit of its key.\n\
                 flaws := or(flaws, iszero(byte(1, mload(ptr))))\nfor {{}} byte(2, mload(ptr)) {{}} {{ ptr := add(ptr, 1) }}",
                item.type_byte
            );
            self.value(code, item, &key, 3, "start");
        });
        assembly(code, "mstore(value, shr(5, sub(start, value)))");
    }

    /// Reads the value that starts `skip` bytes after `ptr` into `target`, after the assembly `first`.
    fn value(&self, code: &mut Code, row: &Row, first: &str, skip: usize, target: &str) {
        let limited = |number: &str| {
            outside(row, number).map_or(String::new(), |test| format!("\nflaws := or(flaws, {test})"))
        };
        if let Some(block) = row.block {
            assembly(code, &format!("{first}\nptr := add(ptr, {skip})"));
            let table = if self.needs_table { ", context, table" } else { "" };
            code.line(format!("(member, ptr) = _fast{block}(ptr{table});\nif (ptr == 0) return (0, 0);"));
            return assembly(code, &format!("mstore({target}, member){}", limited("mload(member)")));
        }
        let at = |offset: usize| format!("mload(add(ptr, {}))", skip + offset);
        let refuse = |flaw: String| format!("flaws := or(flaws, {flaw})");
        let uint64 = format!("member := shr(192, {})\n{REVERSE_64}", at(0));
        let (lines, size) = match row.form {
            Form::Text => {
                let mut lines = vec![first.into()];
                lines.extend(row.name.is_none().then(|| refuse(format!("shr(232, {})", at(1)))));
                lines.push(format!("let size := byte({skip}, mload(ptr))\nptr := add(ptr, {})", skip + 4));
                let limits = limited("sub(size, 1)");
                return assembly(
                    code,
                    &format!("{}\n{TEXT}{limits}\nmstore({target}, member)", lines.join("\n")),
                );
            }
            Form::Amount => {
                let exponent = ((6176 - u16::from(row.parameter)) << 1).swap_bytes();
                ([refuse(format!("xor(shr(192, {}), {exponent:#06x})", at(8))), uint64], 16)
            }
            Form::Int32 => {
                let read = format!("member := mul(shr(224, {}), 0x100000001)\n{REVERSE_32}", at(0));
                ([read, refuse("shr(31, member)".into())], 4)
            }
            Form::Int64 => ([uint64, refuse(format!("shr({}, member)", 63 - row.parameter))], 8),
            _ => {
                let prefix = refuse(format!("xor(shr(216, {}), 0x14000000e2)", at(0)));
                ([prefix, format!("member := shr(96, {})", at(5))], 25)
            }
        };
        let (lines, limits, end) = (lines.join("\n"), limited("member"), skip + size);
        assembly(
            code,
            &format!("{first}\n{lines}{limits}\nmstore({target}, member)\nptr := add(ptr, {end})"),
        );
    }
}

/// A test for a number that is not negative, unless none that is unrolled can be outside the row's limits.
fn outside(row: &Row, number: &str) -> Option<String> {
    let greatest: u64 = match (row.kind, row.form) {
        (Kind::Date, _) => return None,
        (_, Form::Int32) => i32::MAX as u64,
        (_, Form::Int64) => i64::MAX as u64,
        _ => u64::MAX,
    };
    let ((min, max), zero) = (row.limits?, 0u8.to_whole());
    match (min > zero, max < greatest.to_whole()) {
        _ if max < zero => Some("1".into()),
        (true, true) => Some(format!("or(lt({number}, {min}), gt({number}, {max}))")),
        (true, false) => Some(format!("lt({number}, {min})")),
        (false, true) => Some(format!("gt({number}, {max})")),
        (false, false) => None,
    }
}

fn written(rows: &[Row]) -> impl Iterator<Item = &Row> {
    rows.iter().filter(|row| row.flags & RETIRED == 0)
}

fn assembly(code: &mut Code, lines: &str) {
    code.block("assembly (\"memory-safe\")", |code| code.line(lines));
}

/// The position of the first element, and that of the terminator as the length has it.
const OPEN: &str = "\
last := mul(shr(224, mload(start)), 0x100000001)
last := add(sub(start, 1), or(and(shr(8, last), 0xff00ff00), and(shr(24, last), 0xff00ff)))
ptr := add(start, 4)";

const REVERSE_32: &str = "member := or(and(shr(8, member), 0xff00ff00), and(shr(24, member), 0xff00ff))";

const REVERSE_64: &str = "\
member := mul(xor(member, mul(and(xor(member, shr(8, member)), 0xff00ff00ff00ff), 0x101)), 0x10000000000000001)
member := or(and(shr(16, member), 0xffff0000ffff0000), and(shr(48, member), 0xffff0000ffff))";

/// Text that is long or not ASCII joins the list that `BsonUsualReader.areTexts` checks.
const TEXT: &str = "\
member := mload(0x40)
mstore(0x40, add(member, and(add(size, 63), not(31))))
mstore(member, sub(size, 1))
mcopy(add(member, 32), ptr, size)
if or(shr(5, sub(size, 1)), and(shr(sub(256, shl(3, size)), mload(ptr)), notAscii)) {
    flaws := or(flaws, iszero(size))
    mstore(member, or(sub(size, 1), shl(32, doubts)))
    doubts := member
}
ptr := add(ptr, size)";
