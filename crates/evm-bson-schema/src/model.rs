//! A checked description, in which every type has a name.

use alloc::{boxed::Box, format, rc::Rc, string::String, vec::Vec};

use evm_bson::{Decimal128, Value};

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Boolean,
    Integer(Integer),
    Double,
    Decimal { scale: Option<u8> },
    String { max: Option<usize> },
    Bytes { length: Option<usize>, max: Option<usize> },
    Date,
    Address,
    ObjectId,
    Uuid,
    Any,
    Choice(Rc<Choices>),
    Array(Rc<Array>),
    Composite(Composite),
}

impl Type {
    /// The size of a binary that fits one word.
    pub fn fixed_bytes(&self) -> Option<usize> {
        match *self {
            Self::Bytes { length: Some(length @ 1..=32), .. } => Some(length),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Integer {
    pub is_signed: bool,
    pub bits: u32,
    /// Whether it is written in the narrowest type that holds each value, and not always in its own.
    pub is_narrowed: bool,
}

impl Integer {
    /// As Solidity and EIP-712 spell it.
    pub fn name(self) -> String {
        format!("{}int{}", if self.is_signed { "" } else { "u" }, self.bits)
    }

    /// How many bits its largest value has.
    pub fn magnitude_bits(self) -> u32 {
        self.bits - u32::from(self.is_signed)
    }
}

/// A type, and whether null may stand in its place.
#[derive(Clone, Debug, PartialEq)]
pub struct Slot {
    pub ty: Type,
    pub is_nullable: bool,
}

/// A `oneOf`, a `literal`, or the literals of a union.
#[derive(Debug, PartialEq)]
pub struct Choices {
    pub name: String,
    /// Strings, booleans, int32s and doubles that are no int32s, each once.
    pub values: Vec<Value>,
    pub is_literal: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ChoiceKind {
    Text,
    Number,
    Boolean,
}

impl Choices {
    /// What all the values are, unless they differ, or are doubles, or there are none.
    pub fn kind(&self) -> Option<ChoiceKind> {
        let kind_of = |value: &Value| match value {
            Value::String(_) => Some(ChoiceKind::Text),
            Value::Int32(_) => Some(ChoiceKind::Number),
            Value::Boolean(_) => Some(ChoiceKind::Boolean),
            _ => None,
        };
        kind_of(self.values.first()?)
            .filter(|&kind| self.values.iter().all(|value| kind_of(value) == Some(kind)))
    }

    pub fn is_text(&self) -> bool {
        self.kind() == Some(ChoiceKind::Text)
    }
}

#[derive(Debug, PartialEq)]
pub struct Array {
    /// Tells it from the other arrays of its document, in the names of functions.
    pub label: String,
    /// The name of the struct that holds a nullable item in Solidity.
    pub holder_name: String,
    pub item: Slot,
    pub max: Option<usize>,
}

/// A type that can be a top document.
#[derive(Clone, Debug, PartialEq)]
pub enum Composite {
    Document(Rc<Document>),
    Union(Rc<Union>),
}

impl Composite {
    pub fn name(&self) -> &str {
        match self {
            Self::Document(document) => &document.name,
            Self::Union(union) => &union.name,
        }
    }

    /// Whether the user chose its name. Otherwise it is named after its place.
    pub fn is_named(&self) -> bool {
        match self {
            Self::Document(document) => document.is_named,
            Self::Union(union) => union.is_named,
        }
    }

    /// The documents that a value of it may be.
    pub fn documents(&self) -> &[Rc<Document>] {
        match self {
            Self::Document(document) => core::slice::from_ref(document),
            Self::Union(union) => &union.members,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unknown {
    Drop,
    Keep,
    Refuse,
}

#[derive(Debug, PartialEq)]
pub struct Document {
    pub name: String,
    pub is_named: bool,
    /// In the declared order.
    pub fields: Vec<Field>,
    pub unknown: Unknown,
    /// Properties that are not stored. A stored field of such a name is passed over.
    pub ignored: Vec<String>,
    /// Names that a kept field may not take, beyond those of the properties.
    pub reserved: Vec<String>,
}

impl Document {
    /// The fields with their indexes, in the written order, where `_id` comes first.
    pub fn written(&self) -> impl Iterator<Item = (usize, &Field)> {
        let those = |is_id| {
            self.fields.iter().enumerate().filter(move |(_, field)| (field.stored() == "_id") == is_id)
        };
        those(true).chain(those(false))
    }

    /// Each field with its value in a default of this type, unless it is missing there.
    pub fn constants<'a>(
        &'a self,
        default: &'a Constant,
    ) -> impl Iterator<Item = (&'a Field, Option<&'a Constant>)> {
        let given = if let Constant::Fields(given) = default { &given[..] } else { &[] };
        self.fields.iter().zip(given).map(|(field, given)| match (given, &field.presence) {
            (None, Presence::Default(own)) => (field, Some(own)),
            _ => (field, given.as_ref()),
        })
    }

    /// The field that a stored name is read into.
    pub fn reader_of(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.names.iter().any(|known| known == name))
    }

    /// The names that an unknown field may not have, though others are kept.
    pub fn taken_names(&self) -> Vec<&str> {
        let properties = self.fields.iter().map(|field| &field.property);
        let names = properties.chain(&self.reserved).filter(|_| self.unknown == Unknown::Keep);
        names
            .filter(|name| self.reader_of(name).is_none() && !self.ignored.contains(name))
            .map(|name| &**name)
            .collect()
    }

    /// Whether a field of this name, which none is read from, is an error.
    pub fn refuses(&self, name: &str) -> bool {
        let is_ignored = self.ignored.iter().any(|ignored| ignored == name);
        !is_ignored && (self.unknown == Unknown::Refuse || self.taken_names().contains(&name))
    }
}

#[derive(Debug, PartialEq)]
pub struct Field {
    pub property: String,
    /// Its stored name, then its former ones.
    pub names: Vec<String>,
    pub slot: Slot,
    pub presence: Presence,
}

impl Field {
    pub fn stored(&self) -> &str {
        &self.names[0]
    }

    pub fn is_optional(&self) -> bool {
        self.presence == Presence::Optional
    }

    /// The one value of a literal that is always there. Generated structs have no member for it.
    pub fn constant(&self) -> Option<&Value> {
        match &self.slot.ty {
            Type::Choice(choices) if choices.is_literal && !self.is_optional() && !self.slot.is_nullable => {
                choices.values.first()
            }
            _ => None,
        }
    }
}

#[derive(Debug, PartialEq)]
pub enum Presence {
    Required,
    Optional,
    Default(Constant),
}

#[derive(Debug, PartialEq)]
pub struct Union {
    pub name: String,
    pub is_named: bool,
    pub discriminator: String,
    /// The discriminator's stored name.
    pub stored: String,
    /// The literal of each member, in their order.
    pub tags: Rc<Choices>,
    pub members: Vec<Rc<Document>>,
}

/// A default, which fits the type that it belongs to.
#[derive(Debug, PartialEq)]
pub enum Constant {
    Null,
    /// No generator prints one, so its value is not kept.
    Double,
    Boolean(bool),
    /// Its decimal digits.
    Integer(String),
    Decimal(Decimal128),
    Text(String),
    Millis(i64),
    /// Of a binary, an address, an ObjectId or a UUID.
    Bytes(Vec<u8>),
    /// An index into the choices.
    Choice(usize),
    /// A document whose one nameless field is the value.
    Any(Vec<u8>),
    Items(Vec<Constant>),
    /// One for each field, unless it is missing. One that is missing and has a default takes that.
    Fields(Vec<Option<Constant>>),
    /// An index into a union's members, and that member's fields.
    Member(usize, Box<Constant>),
}
