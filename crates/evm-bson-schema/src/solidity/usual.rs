//! The forms in which our own encoders write each type, and how the quick path reads them.

use alloc::{format, string::String, vec, vec::Vec};

use evm_bson::{ElementType, Value, subtype};

use super::names::{self, limit, type_of};
use crate::model::{Integer, Slot, Type};

/// The address of a value: a variable and a constant.
#[derive(Clone, Copy)]
pub struct Address(pub &'static str, pub usize);

impl Address {
    pub fn plus(self, bytes: usize) -> Self {
        Self(self.0, self.1 + bytes)
    }

    pub fn sum(self) -> String {
        if self.1 == 0 { self.0.into() } else { format!("{} + {}", self.0, self.1) }
    }

    /// A function of `BsonUsual`, called on this address.
    pub fn call(self, function: &str) -> String {
        if self.1 == 0 { format!("{}.{function}", self.0) } else { format!("({}).{function}", self.sum()) }
    }
}

pub struct Form {
    pub element_type: ElementType,
    /// The bytes that the value starts with.
    pub prefix: Vec<u8>,
    /// What else must hold.
    pub guard: Option<String>,
    pub reading: Reading,
}

pub enum Reading {
    Null,
    /// An expression, and how many bytes the value takes.
    Fixed(String, usize),
    /// One call gives the value and its end, and another only the end.
    Measured {
        read: String,
        skip: String,
    },
    /// As `Measured`, but the first call fills in a struct that it is given after these arguments.
    Filled {
        read: String,
        skip: String,
    },
}

impl Form {
    fn new(element_type: ElementType, reading: Reading) -> Self {
        Self { element_type, prefix: Vec::new(), guard: None, reading }
    }

    fn guarded(self, guard: Option<String>) -> Self {
        Self { guard, ..self }
    }

    /// A binary of up to a word. `convert` takes that word.
    fn word(at: Address, size: usize, subtype: u8, convert: impl FnOnce(String) -> String) -> Self {
        let reading = Reading::Fixed(convert(at.plus(5).call("wordAt()")), 5 + size);
        Self { prefix: vec![size as u8, 0, 0, 0, subtype], ..Self::new(ElementType::Binary, reading) }
    }
}

/// The usual forms of a value at `at`. Whatever has none of them takes the general path.
pub fn forms(slot: &Slot, at: Address) -> Vec<Form> {
    let mut forms = forms_of(&slot.ty, at);
    if slot.is_nullable {
        forms.push(Form::new(ElementType::Null, Reading::Null));
    }
    forms
}

fn forms_of(ty: &Type, at: Address) -> Vec<Form> {
    use ElementType as E;
    let fixed = |element_type, value, size| Form::new(element_type, Reading::Fixed(value, size));
    let measured = |element_type, read, skip| Form::new(element_type, Reading::Measured { read, skip });
    let cast = |word| format!("{}({word})", type_of(ty));
    let form = match ty {
        Type::Integer(integer) => return integer_forms(*integer, at),
        Type::Choice(choices) => {
            return choices
                .values
                .iter()
                .map(|value| choice_form(value, names::choice(choices, value)))
                .collect();
        }
        Type::Any | Type::Double => return Vec::new(),
        Type::Boolean => {
            let byte = at.call("byteAt()");
            fixed(E::Boolean, format!("{byte} == 1"), 1).guarded(Some(format!("{byte} < 2")))
        }
        Type::Decimal { scale } => fixed(E::Decimal128, at.call("amountAt()"), 16)
            .guarded(scale.map(|scale| at.call(&format!("isAmount({scale})")))),
        Type::Date => fixed(E::DateTime, cast(int64_at(at)), 8).guarded(Some(at.call("isDate()"))),
        Type::ObjectId => fixed(E::ObjectId, cast(at.call("wordAt()")), 12),
        Type::Uuid => Form::word(at, 16, subtype::UUID, cast),
        Type::Address => Form::word(at, 20, subtype::ADDRESS, |word| format!("address(bytes20({word}))")),
        // A string's length counts its terminator.
        Type::String { max } => {
            measured(E::String, at.call("readString(input)"), at.call("skipString(input)"))
                .guarded(max.map(|max| format!("{} <= {}", at.call("uint32At()"), max + 1)))
        }
        Type::Bytes { length, max } => match ty.fixed_bytes() {
            Some(size) => Form::word(at, size, subtype::GENERIC, cast),
            None => Form {
                prefix: length.map_or(Vec::new(), |length| (length as u32).to_le_bytes().into()),
                ..measured(E::Binary, at.call("readBytes()"), at.call("skipBytes()"))
                    .guarded(Some(at.call(&format!("isBytes(input, {})", limit(length.or(*max))))))
            },
        },
        Type::Array(array) => {
            let call = |verb| format!("_{verb}{}(input.inner(), {})", array.label, at.sum());
            measured(E::Array, call("read"), call("skip"))
        }
        Type::Composite(composite) => {
            let call = |verb| format!("{}Bson.{verb}(input.inner(), {}", composite.name(), at.sum());
            Form::new(E::Document, Reading::Filled { read: call("read"), skip: call("skip") + ")" })
        }
    };
    vec![form]
}

fn int64_at(at: Address) -> String {
    format!("BsonMemory.int64At({})", at.sum())
}

fn choice_form(value: &Value, expression: String) -> Form {
    let (element_type, prefix) = match value {
        Value::String(text) => {
            (ElementType::String, [&(text.len() as u32 + 1).to_le_bytes(), text.as_bytes(), &[0]].concat())
        }
        Value::Int32(number) => (ElementType::Int32, number.to_le_bytes().into()),
        _ => (ElementType::Boolean, vec![u8::from(*value == Value::Boolean(true))]),
    };
    Form { element_type, reading: Reading::Fixed(expression, prefix.len()), prefix, guard: None }
}

fn integer_forms(integer: Integer, at: Address) -> Vec<Form> {
    let Integer { is_signed, bits, is_narrowed } = integer;
    // From a type of 256 bits, whose sign may differ.
    let cast = |value: String, is_from_signed: bool| {
        let wide = Integer { bits: 256, ..integer }.name();
        let value = if is_from_signed == is_signed { value } else { format!("{wide}({value})") };
        if bits == 256 { value } else { format!("{}({value})", integer.name()) }
    };
    let small = |element_type, size: usize| {
        let value =
            if size == 4 { format!("int32(uint32({}))", at.call("uint32At()")) } else { int64_at(at) };
        let guard = match (is_signed, bits < 8 * size as u32) {
            (true, true) => Some(format!("BsonUsual.fitsInt({value}, {bits})")),
            (true, false) => None,
            (false, true) if size == 8 => Some(format!("uint256({value}) >> {bits} == 0")),
            (false, false) if size == 8 => Some(format!("{value} >= 0")),
            (false, _) => Some(format!("{} >> {} == 0", at.call("uint32At()"), bits.min(31))),
        };
        let value = match (size, is_signed) {
            (4, false) => cast(at.call("uint32At()"), false),
            (4, true) if bits >= 32 => value,
            _ => cast(value, true),
        };
        Form::new(element_type, Reading::Fixed(value, size)).guarded(guard)
    };
    let unsigned_word = || {
        let (value, most) = (format!("uint256({})", at.plus(5).call("wordAt()")), integer.magnitude_bits());
        let guard = (most < 256).then(|| format!("{value} >> {most} == 0"));
        Form::word(at, 32, subtype::UINT256, |_| cast(value, false)).guarded(guard)
    };
    match (is_narrowed, bits) {
        (false, 32) => vec![small(ElementType::Int32, 4)],
        (false, 64) => vec![small(ElementType::Int64, 8)],
        (false, _) if is_signed => {
            vec![Form::word(at, 32, subtype::INT256, |word| format!("int256(uint256({word}))"))]
        }
        (false, _) => vec![unsigned_word()],
        (true, _) => {
            let mut forms = vec![small(ElementType::Int32, 4)];
            forms.extend((integer.magnitude_bits() > 31).then(|| small(ElementType::Int64, 8)));
            forms.extend((integer.magnitude_bits() > 63).then(unsigned_word));
            forms
        }
    }
}
