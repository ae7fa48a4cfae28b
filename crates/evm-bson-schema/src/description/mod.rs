//! Reads a description. `docs/descriptions.md` defines the format.

mod defaults;
mod node;

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{format, rc::Rc, string::String, vec, vec::Vec};

use evm_bson::json::{self, Syntax};
use evm_bson::{MAX_SIZE, Result, Value};

use self::node::{Node, as_javascript, choice_of, must_be};
use crate::invalid;
use crate::model::{
    Array, Choices, Composite, Document, Field, Integer, Presence, Slot, Type, Union, Unknown,
};
use crate::spelling::{pascal_case, words_of};

const VERSION: i32 = 1;
pub const MAX_LEVELS: usize = 32;
/// With more decimals, an int256 of units could not hold the amount 1.
const MAX_SCALE: usize = 76;
const FIELD_KEYS: [&str; 6] = ["field", "storedAs", "formerly", "optional", "default", "nullable"];
const TYPES: &str = "boolean, int32, int64, uint256, int256, double, date, address, objectId, uuid, any, uint, int, \
                     decimal, string, bytes, literal, oneOf, array, document, union";

pub fn parse(text: &str) -> Result<Composite> {
    let top = evm_bson::Document::from_bytes(&json::parse(text, Syntax::Any)?)?;
    match top.get("version").map(as_javascript) {
        Some(Value::Int32(VERSION)) => {}
        Some(Value::Int32(later)) if later > VERSION => {
            return Err(invalid(format!("version {later} needs a later evm-bson")));
        }
        _ => return Err(invalid(format!("a description is an object with \"version\": {VERSION}"))),
    }
    match Reader::default().ty(Some(Node(&top)), &["version"], &mut Place::default())? {
        Type::Composite(top) => Ok(top),
        _ => Err(invalid("the top type must be document or union")),
    }
}

/// Where a type stands, which gives it a name if it has none.
#[derive(Default)]
struct Place {
    parent: String,
    /// The field's name in PascalCase.
    field: String,
    /// The labels of the parent's arrays so far.
    labels: BTreeSet<String>,
}

impl Place {
    fn name(&self) -> String {
        format!("{}{}", self.parent, self.field)
    }

    fn new_label(&mut self) -> String {
        let mut label = self.field.clone();
        while !self.labels.insert(label.clone()) {
            label.push_str("Item");
        }
        label
    }
}

#[derive(Default)]
struct Reader {
    /// A type's name is taken from its start, and usable from its end.
    named: BTreeMap<String, Option<Composite>>,
    depth: usize,
}

impl Reader {
    fn ty(&mut self, node: Option<Node<'_>>, other_keys: &[&str], place: &mut Place) -> Result<Type> {
        let unknown_type = || invalid(format!("expected an object whose \"type\" is one of {TYPES}"));
        let node = node.ok_or_else(unknown_type)?;
        let kind = node.text("type").ok().flatten().ok_or_else(unknown_type)?;
        let keys: &[&str] = match kind {
            "uint" | "int" => &["bits"],
            "decimal" => &["scale"],
            "string" => &["max"],
            "bytes" => &["length", "max"],
            "literal" => &["value"],
            "oneOf" => &["values"],
            "array" => &["item", "max"],
            "document" => &["name", "unknown", "fields", "ignored", "reserved"],
            "union" => &["name", "discriminator", "members"],
            _ => &[],
        };
        node.allow(keys, other_keys)?;
        match kind {
            "literal" | "oneOf" => choices(node, kind == "literal", place),
            "array" => self.nested(|reader| reader.array(node, place)),
            "document" | "union" => self.composite(node, kind, keys, place).map(Type::Composite),
            _ => scalar(node, kind)?.ok_or_else(unknown_type),
        }
    }

    fn slot(&mut self, node: Option<Node<'_>>, other_keys: &[&str], place: &mut Place) -> Result<Slot> {
        let ty = self.ty(node, other_keys, place)?;
        Ok(Slot { ty, is_nullable: node.map_or(Ok(false), |node| node.flag("nullable"))? })
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_LEVELS {
            return Err(too_deep());
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    fn array(&mut self, node: Node<'_>, place: &mut Place) -> Result<Type> {
        let label = place.new_label();
        let item = self.slot(node.get("item").and_then(Node::of), &["nullable"], place)?;
        let holder_name = format!("{}{label}OrNull", place.parent);
        Ok(Type::Array(Rc::new(Array { label, holder_name, item, max: node.count("max", MAX_SIZE)? })))
    }

    /// A type with nothing but its name stands for the earlier one of that name.
    fn composite(&mut self, node: Node<'_>, kind: &str, keys: &[&str], place: &Place) -> Result<Composite> {
        let define = |reader: &mut Self, name, is_named| match kind {
            "union" => reader.union(node, name, is_named),
            _ => reader.nested(|reader| reader.document(node, name, is_named)),
        };
        let Some(name) = node.text("name")? else { return define(self, place.name(), false) };
        if keys.iter().all(|&key| key == "name" || node.get(key).is_none()) {
            let earlier = self.named.get(name).cloned().flatten();
            return earlier
                .filter(|earlier| matches!(earlier, Composite::Union(_)) == (kind == "union"))
                .ok_or_else(|| {
                    invalid(format!("no earlier {kind} is named {name:?}: define it where it is first used"))
                });
        }
        if self.named.insert(name.into(), None).is_some() {
            return Err(invalid(format!(
                "two types are named {name:?}: rename one, or give only the name to use it again"
            )));
        }
        let composite = define(self, name.into(), true)?;
        self.named.insert(name.into(), Some(composite.clone()));
        Ok(composite)
    }

    fn document(&mut self, node: Node<'_>, name: String, is_named: bool) -> Result<Composite> {
        let unknown = match node.text("unknown")? {
            None | Some("drop") => Unknown::Drop,
            Some("keep") => Unknown::Keep,
            Some("refuse") => Unknown::Refuse,
            Some(_) => return Err(must_be("unknown", "one of drop, keep, refuse")),
        };
        let mut place = Place { parent: name, ..Place::default() };
        let nodes = node.list("fields", "objects", Node::of)?;
        let fields =
            nodes.into_iter().map(|node| self.field(node, &mut place)).collect::<Result<Vec<_>>>()?;
        let (ignored, reserved) = (node.names("ignored")?, node.names("reserved")?);
        if let Some(property) = first_repeat(fields.iter().map(|field| &field.property).chain(&ignored)) {
            return Err(invalid("two fields have this name: rename one").within(property));
        }
        if let Some(stored) = first_repeat(fields.iter().flat_map(|field| &field.names)) {
            return Err(invalid(format!("two fields are stored as {stored:?}: rename one")));
        }
        let document = Document { name: place.parent, is_named, fields, unknown, ignored, reserved };
        Ok(Composite::Document(Rc::new(document)))
    }

    fn field(&mut self, node: Node<'_>, place: &mut Place) -> Result<Field> {
        let property =
            node.text("field").ok().flatten().ok_or_else(|| must_be("field", "the field's name"))?;
        place.field = name_part(property);
        let mut read = || {
            let names =
                [vec![node.text("storedAs")?.unwrap_or(property).into()], node.names("formerly")?].concat();
            if property == "_id" && names[0] != "_id" {
                return Err(invalid("_id is stored as _id: leave out \"storedAs\""));
            }
            if names.iter().any(|name| name.contains('\0')) {
                return Err(invalid("a stored name holds a zero byte: take it out"));
            }
            let slot = self.slot(Some(node), &FIELD_KEYS, place)?;
            let presence = match (node.flag("optional")?, node.get("default")) {
                (false, None) => Presence::Required,
                (true, None) => Presence::Optional,
                (false, Some(plain)) => Presence::Default(
                    defaults::constant(&slot, plain)
                        .map_err(|error| invalid(format!("its default is wrong: {error}")))?,
                ),
                (true, Some(_)) => {
                    return Err(invalid("a field with a default is never missing: leave out \"optional\""));
                }
            };
            Ok(Field { property: property.into(), names, slot, presence })
        };
        read().map_err(|error| error.within(property))
    }

    fn union(&mut self, node: Node<'_>, name: String, is_named: bool) -> Result<Composite> {
        let discriminator =
            node.text("discriminator")?.ok_or_else(|| must_be("discriminator", "a string"))?;
        let is_document = |member: &Node<'_>| member.text("type") == Ok(Some("document"));
        let mut members = Vec::new();
        for member in node.list("members", "documents", |value| Node::of(value).filter(is_document))? {
            let tag = literal_in(member, discriminator).map_or_else(String::new, |tag| words_of(&tag));
            let mut place = Place { parent: name.clone(), field: name_part(&tag), ..Place::default() };
            if let Type::Composite(Composite::Document(document)) = self.ty(Some(member), &[], &mut place)? {
                members.push(document);
            }
        }
        let Some((stored, values)) = tags_of(&members, discriminator) else {
            return Err(invalid(format!(
                "each member needs its own literal {discriminator:?}, under one stored name and no former one"
            )));
        };
        let tags = Rc::new(Choices {
            name: format!("{name}{}", name_part(discriminator)),
            values,
            is_literal: false,
        });
        let discriminator = discriminator.into();
        Ok(Composite::Union(Rc::new(Union { name, is_named, discriminator, stored, tags, members })))
    }
}

/// What a field or a literal adds to its parent's name. It is never nothing, which would be the parent's own name.
fn name_part(text: &str) -> String {
    Some(pascal_case(text)).filter(|part| !part.is_empty()).unwrap_or_else(|| "Blank".into())
}

pub fn too_deep() -> evm_bson::Error {
    invalid(format!("it has more than {MAX_LEVELS} levels: make it flatter"))
}

fn scalar(node: Node<'_>, kind: &str) -> Result<Option<Type>> {
    let own = |is_signed, bits| Type::Integer(Integer { is_signed, bits, is_narrowed: false });
    Ok(Some(match kind {
        "boolean" => Type::Boolean,
        "int32" => own(true, 32),
        "int64" => own(true, 64),
        "uint256" => own(false, 256),
        "int256" => own(true, 256),
        "uint" | "int" => match node.count("bits", 256) {
            Ok(Some(bits @ 8..)) if bits % 8 == 0 => {
                Type::Integer(Integer { is_signed: kind == "int", bits: bits as u32, is_narrowed: true })
            }
            _ => return Err(must_be("bits", "a multiple of 8, from 8 to 256")),
        },
        "double" => Type::Double,
        "decimal" => Type::Decimal { scale: node.count("scale", MAX_SCALE)?.map(|scale| scale as u8) },
        "string" => Type::String { max: node.count("max", MAX_SIZE)? },
        "bytes" => match (node.count("length", MAX_SIZE)?, node.count("max", MAX_SIZE)?) {
            (Some(_), Some(_)) => return Err(invalid("give length or max, not both")),
            (length, max) => Type::Bytes { length, max },
        },
        "date" => Type::Date,
        "address" => Type::Address,
        "objectId" => Type::ObjectId,
        "uuid" => Type::Uuid,
        "any" => Type::Any,
        _ => return Ok(None),
    }))
}

fn choices(node: Node<'_>, is_literal: bool, place: &Place) -> Result<Type> {
    let given = if is_literal {
        vec![
            node.get("value")
                .and_then(choice_of)
                .ok_or_else(|| must_be("value", "a string, number or boolean"))?,
        ]
    } else {
        node.list("values", "strings, numbers or booleans", choice_of)?
    };
    let mut values = Vec::new();
    for value in given {
        if !values.contains(&value) {
            values.push(value);
        }
    }
    Ok(Type::Choice(Rc::new(Choices { name: place.name(), values, is_literal })))
}

/// A member's literal, looked up before the member is read, since it gives the member its name.
fn literal_in(member: Node<'_>, discriminator: &str) -> Option<Value> {
    let fields = member.list("fields", "", Node::of).ok()?;
    choice_of(fields.into_iter().find(|field| field.text("field") == Ok(Some(discriminator)))?.get("value")?)
}

/// The discriminator's one stored name, and each member's own literal.
fn tags_of(members: &[Rc<Document>], discriminator: &str) -> Option<(String, Vec<Value>)> {
    let (mut stored, mut values) = (None, Vec::new());
    for member in members {
        let field = member.fields.iter().find(|field| field.property == discriminator)?;
        let Type::Choice(choices) = &field.slot.ty else { return None };
        let is_own = choices.is_literal && !values.contains(&choices.values[0]);
        if !is_own || field.names.len() > 1 || *stored.get_or_insert(field.stored()) != field.stored() {
            return None;
        }
        values.push(choices.values[0].clone());
    }
    Some((stored?.into(), values))
}

pub fn first_repeat<T: Ord + Clone>(items: impl IntoIterator<Item = T>) -> Option<T> {
    let mut seen = BTreeSet::new();
    items.into_iter().find(|item| !seen.insert(item.clone()))
}
