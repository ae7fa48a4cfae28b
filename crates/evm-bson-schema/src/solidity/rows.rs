//! Lowers a type to the blocks and rows of its table. `contracts/src/schema/BsonTable.sol` defines their format.

use alloc::collections::BTreeMap;
use alloc::{format, rc::Rc, string::String, vec, vec::Vec};

use evm_bson::codegen::{Integer as _, MAX_DATE_MILLIS, Whole};
use evm_bson::{ElementType, I256, MAX_SIZE, Value};

use super::footprint::Footprints;
use crate::model::{
    Array, Choices, Composite, Document, Field, Integer, Length, Presence, Slot, Type, Unknown,
};
use crate::notes;
use crate::spelling::{quoted, shown, words_of};

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Kind {
    #[default]
    Document = 1,
    Union,
    Versions,
    Any,
    Array,
    Text,
    Bytes,
    Choice,
    Int,
    Uint,
    Amount,
    Bool,
    Date,
    ObjectId,
    Address,
    FixedBytes,
    Uuid,
    Former,
    Ignored,
    Refused,
}

/// The form in which the usual loops take a value.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Form {
    #[default]
    None,
    Text,
    Amount,
    Int32,
    Document,
    Int64,
    Address,
    Array,
}

/// A longer name does not fit a row.
pub const LONGEST_KEY: usize = 17;
/// What the loops give up on is read again, once for each level above it, so they take only low containers whole.
const USUAL_HEIGHT: usize = 3;

pub const OPTIONAL: u8 = 0x01;
pub const NULLABLE: u8 = 0x02;
const DEFAULTED: u8 = 0x04;
pub const RETIRED: u8 = 0x08;
const LITERAL: u8 = 0x10;
pub const FLAGGED: u8 = 0x20;
pub const LIMITED: u8 = 0x40;
pub const SHARING: u8 = 0x80;

#[derive(Clone, Default)]
pub struct Row {
    pub note: String,
    pub type_byte: u8,
    /// None for an item, and for the top type.
    pub name: Option<Vec<u8>>,
    pub form: Form,
    pub kind: Kind,
    pub flags: u8,
    pub parameter: u8,
    /// In words.
    pub member: usize,
    /// An index into the blocks.
    pub block: Option<usize>,
    pub limits: Option<(Whole, Whole)>,
    /// A nameless element.
    pub default: Vec<u8>,
}

#[derive(Default)]
pub struct Block {
    pub note: String,
    pub drops_unknown: bool,
    /// How many levels it has, if the usual loops take all of it.
    usual_height: Option<usize>,
    /// The fewest bytes that its required rows take in their usual forms, each with its name or its key.
    pub least_bytes: usize,
    /// Of its struct.
    pub words: usize,
    pub rows: Vec<Row>,
    /// How many of the first rows are found by their names.
    pub indexed: usize,
    /// Rows for names that are no field's own.
    pub other_names: Vec<Row>,
}

/// Each block comes after those that it uses.
pub struct Rows {
    pub top: Row,
    pub blocks: Vec<Block>,
}

impl Rows {
    pub fn of(top: &Composite) -> Self {
        let mut lowering = Lowering::default();
        let top = Row { note: format!("The top: {}.", top.name()), ..lowering.composite(top) };
        Self { top, blocks: lowering.blocks }
    }

    /// Whether a payload may hold a field that no row reads.
    pub fn drops_fields(&self) -> bool {
        let ignores = |block: &Block| block.other_names.iter().any(|row| row.kind == Kind::Ignored);
        self.blocks.iter().any(|block| block.drops_unknown || ignores(block))
    }

    pub fn uses(&self, kind: Kind) -> bool {
        self.top.kind == kind || self.blocks.iter().flat_map(|block| &block.rows).any(|row| row.kind == kind)
    }
}

#[derive(Default)]
struct Lowering {
    blocks: Vec<Block>,
    /// A type that is used twice has one block.
    by_name: BTreeMap<String, usize>,
    footprints: Footprints,
}

impl Lowering {
    fn add(&mut self, block: Block) -> usize {
        let height = |row: &Row| match row.block {
            _ if row.form == Form::None => None,
            // The loops make no blank of a struct.
            Some(_) if row.kind == Kind::Document && row.flags & OPTIONAL != 0 => None,
            Some(inner) => self.blocks[inner].usual_height,
            None => Some(0),
        };
        let tallest = block.rows.iter().try_fold(0, |tallest, row| Some(height(row)?.max(tallest)));
        let usual_height = tallest.map(|tallest| tallest + 1).filter(|&height| height <= USUAL_HEIGHT);
        let required =
            block.rows.iter().filter(|row| row.flags & (OPTIONAL | DEFAULTED | RETIRED | NULLABLE) == 0);
        let least_bytes = required.map(|row| self.least_bytes(row)).sum::<usize>().min(MAX_SIZE);
        self.blocks.push(Block { usual_height, least_bytes, ..block });
        self.blocks.len() - 1
    }

    fn least_bytes(&self, row: &Row) -> usize {
        let value = match (row.kind, row.form, row.block) {
            (Kind::Document, _, Some(fields)) => 5 + self.blocks[fields].least_bytes,
            (Kind::Array, ..) | (_, Form::Text, _) => 5,
            (_, Form::Amount, _) => 16,
            (_, Form::Int32, _) => 4,
            (_, Form::Int64, _) => 8,
            (_, Form::Address, _) => 25,
            _ => 0,
        };
        value + 2 + row.name.as_ref().map_or(0, Vec::len)
    }

    fn composite(&mut self, composite: &Composite) -> Row {
        let index = self.by_name.get(composite.name()).copied().unwrap_or_else(|| {
            let block = match composite {
                Composite::Document(document) => self.document(document),
                _ => self.variants(composite),
            };
            self.add(Block { note: composite.name().into(), ..block })
        });
        self.by_name.insert(composite.name().into(), index);
        let kind = match composite {
            Composite::Document(_) => Kind::Document,
            Composite::Union(_) => Kind::Union,
            Composite::Versions(_) => Kind::Versions,
        };
        let is_usual = kind == Kind::Document && self.blocks[index].usual_height.is_some();
        let form = if is_usual { Form::Document } else { Form::None };
        Row { block: Some(index), form, ..row(kind, ElementType::Document) }
    }

    fn document(&mut self, document: &Document) -> Block {
        let size = |field: &Field| 1 + usize::from(field.is_optional()) + usize::from(field.slot.is_nullable);
        // Solidity has no empty struct.
        let words = document.held().map(size).sum::<usize>().max(1);
        let mut block = Block { drops_unknown: document.unknown != Unknown::Refuse, ..Block::default() };
        for field in document.written() {
            let before =
                document.held().take_while(|other| other.property != field.property).map(size).sum::<usize>();
            let member = if field.is_held() { before + usize::from(size(field) > 1) } else { words };
            let index = block.rows.len() as u8;
            let former = |name: &String| Row {
                parameter: index,
                ..other_name(Kind::Former, name, "is a former name")
            };
            block.other_names.extend(field.names[1..].iter().map(former));
            block.rows.push(Row { member, ..self.field(field) });
        }
        let is_free = |name: &&String| document.reader_of(name).is_none() && !block.drops_unknown;
        let ignored =
            document.ignored.iter().filter(is_free).map(|name| other_name(Kind::Ignored, name, "is ignored"));
        let mut taken = document.taken_names();
        taken.sort_unstable();
        taken.dedup();
        let refused = taken.into_iter().map(|name| other_name(Kind::Refused, name, "is refused"));
        block.other_names.extend(ignored.chain(refused).collect::<Vec<_>>());
        let spare = usize::from(document.fields.iter().any(|field| !field.is_held()));
        Block { words: words + spare, indexed: block.rows.len(), ..block }
    }

    fn field(&mut self, field: &Field) -> Row {
        let mut row = self.slot(&field.slot);
        match &field.presence {
            Presence::Optional => row.flags |= OPTIONAL | FLAGGED,
            Presence::Retired => (row.flags, row.form) = (row.flags & !FLAGGED | RETIRED, Form::None),
            Presence::Default(holder) => {
                (row.flags, row.default) = (row.flags | DEFAULTED, holder[4..holder.len() - 1].into());
            }
            Presence::Required | Presence::Computed(_) => {}
        }
        row.flags |= if field.constant().is_some() { LITERAL } else { 0 };
        if field.stored().len() > LONGEST_KEY {
            row.form = Form::None;
        }
        let note = format!("{}: {}", quoted(field.stored()), notes::declaration(field));
        Row { note, name: Some(field.stored().into()), ..row }
    }

    fn variants(&mut self, composite: &Composite) -> Block {
        let Some((_, tags, members)) = composite.variants() else { return Block::default() };
        let mut rows = vec![match composite {
            Composite::Union(union) => Row {
                note: format!("{} names the member", quoted(&union.stored)),
                name: Some(union.stored.as_bytes().into()),
                ..self.choices(tags)
            },
            _ => Row { note: "the version".into(), ..row(Kind::Int, ElementType::Int32) },
        }];
        for (tag, member) in tags.values.iter().zip(&members) {
            let note = format!("{}: {}", shown(tag), member.name());
            rows.push(Row {
                note,
                name: Some(words_of(tag).into()),
                member: rows.len(),
                ..self.composite(member)
            });
        }
        Block { words: rows.len(), indexed: usize::from(rows[0].name.is_some()), rows, ..Block::default() }
    }

    fn choices(&mut self, choices: &Rc<Choices>) -> Row {
        let choice = |value: &Value| {
            let (element_type, bytes) = match value {
                Value::Int32(number) => (ElementType::Int32, number.to_le_bytes().into()),
                Value::Boolean(flag) => (ElementType::Boolean, vec![u8::from(*flag)]),
                _ => (ElementType::String, words_of(value).into()),
            };
            Row { note: shown(value), name: Some(bytes), ..row(Kind::Choice, element_type) }
        };
        let rows: Vec<Row> = choices.values.iter().map(choice).collect();
        let type_byte = rows[0].type_byte;
        let block = Block {
            note: format!("The choices of {}", choices.name),
            indexed: rows.len(),
            rows,
            ..Block::default()
        };
        Row { kind: Kind::Choice, type_byte, block: Some(self.add(block)), ..Row::default() }
    }

    fn array(&mut self, array: &Array) -> Row {
        let member = usize::from(array.item.is_nullable);
        let item = Row { note: notes::slot(&array.item), member, ..self.slot(&array.item) };
        let block = Block {
            note: format!("The items of {}", array.label),
            words: 2,
            rows: vec![item],
            ..Block::default()
        };
        let flags = if self.footprints.must_share(array) { SHARING } else { 0 };
        let index = self.add(block);
        let is_usual = !array.item.is_nullable && self.blocks[index].usual_height.is_some();
        let row = Row {
            block: Some(index),
            flags,
            limits: lengths(array.length),
            ..row(Kind::Array, ElementType::Array)
        };
        usual(row, if is_usual { Form::Array } else { Form::None })
    }

    fn slot(&mut self, slot: &Slot) -> Row {
        let word = |kind, parameter| Row { parameter, ..row(kind, ElementType::Binary) };
        let mut row = match &slot.ty {
            Type::Composite(composite) => self.composite(composite),
            Type::Array(array) => self.array(array),
            Type::Choice(choices) => self.choices(choices),
            Type::Integer(integer) => whole(integer),
            Type::Decimal { scale, range } => {
                let scale = scale.unwrap_or(0);
                let units = |limit: Option<_>, open| {
                    limit.and_then(|limit| Whole::of_decimal(limit, scale).ok()).unwrap_or(open)
                };
                let limits =
                    (!range.is_open()).then(|| (units(range.min, edge(true)), units(range.max, edge(false))));
                usual(
                    Row { parameter: scale, limits, ..row(Kind::Amount, ElementType::Decimal128) },
                    Form::Amount,
                )
            }
            Type::String(length) => {
                usual(Row { limits: lengths(*length), ..row(Kind::Text, ElementType::String) }, Form::Text)
            }
            Type::Bytes { length, .. } => match slot.ty.fixed_bytes() {
                Some(size) => word(Kind::FixedBytes, size as u8),
                None => Row { limits: lengths(*length), ..row(Kind::Bytes, ElementType::Binary) },
            },
            Type::Date => {
                let limits = Some(((-(MAX_DATE_MILLIS as i64)).to_whole(), MAX_DATE_MILLIS.to_whole()));
                // With 52 bits, it is within the range of a `Date`.
                usual(
                    Row { limits, parameter: 63 - 52, ..row(Kind::Date, ElementType::DateTime) },
                    Form::Int64,
                )
            }
            Type::Boolean => row(Kind::Bool, ElementType::Boolean),
            Type::Address => usual(word(Kind::Address, 20), Form::Address),
            Type::Uuid => word(Kind::Uuid, 16),
            Type::ObjectId => Row { parameter: 12, ..row(Kind::ObjectId, ElementType::ObjectId) },
            // The plan has refused all but `any`.
            Type::Any | Type::Double(_) | Type::Link(_) | Type::Codec(_) => {
                Row { kind: Kind::Any, ..Row::default() }
            }
        };
        let is_limited = |(min, max): (Whole, Whole)| min > 0u8.to_whole() || max < 254u8.to_whole();
        row.flags |= if row.limits.is_some_and(is_limited) { LIMITED } else { 0 };
        row.flags |= if slot.is_nullable { NULLABLE | FLAGGED } else { 0 };
        row
    }
}

fn row(kind: Kind, element_type: ElementType) -> Row {
    Row { kind, type_byte: element_type as u8, ..Row::default() }
}

fn other_name(kind: Kind, name: &str, note: &str) -> Row {
    Row { kind, note: format!("{} {note}", quoted(name)), name: Some(name.into()), ..Row::default() }
}

fn whole(integer: &Integer) -> Row {
    let (element_type, form) = match integer.bits {
        _ if integer.is_narrowed || integer.is_int32() => (ElementType::Int32, Form::Int32),
        64 => (ElementType::Int64, Form::Int64),
        _ => (ElementType::Binary, Form::None),
    };
    let kind = if integer.is_signed { Kind::Int } else { Kind::Uint };
    let limits = (integer.bits < 256 || !integer.range.is_open()).then(|| integer.limits());
    usual(Row { parameter: integer.is_narrowed.into(), limits, ..row(kind, element_type) }, form)
}

/// The form, with a flag if its values can be outside the row's limits.
fn usual(row: Row, form: Form) -> Row {
    let greatest: u128 = match form {
        Form::Text => 254,
        Form::Amount => u64::MAX.into(),
        Form::Int32 => i32::MAX as u128,
        _ => (i64::MAX >> row.parameter) as u128,
    };
    let is_limited = row.limits.is_some_and(|(min, max)| min > 0u8.to_whole() || max < greatest.to_whole());
    Row { form, flags: row.flags | if is_limited { LIMITED } else { 0 }, ..row }
}

fn lengths(length: Length) -> Option<(Whole, Whole)> {
    let whole = |count: usize| (count.min(MAX_SIZE) as u32).to_whole();
    (length != Length::ANY).then(|| (whole(length.min), whole(length.max)))
}

/// The least or the greatest int256.
pub fn edge(is_least: bool) -> Whole {
    I256(core::array::from_fn(|index| (if index == 0 { 0x80 } else { 0 }) ^ if is_least { 0 } else { 0xFF }))
        .to_whole()
}
