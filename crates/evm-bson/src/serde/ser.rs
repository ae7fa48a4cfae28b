use serde::ser::{self, Serialize};

use super::special::{TOKEN, Tagged};
use crate::raw::NameFilter;
use crate::{Error, ErrorKind, RawValue, Result, Writer, subtype};

pub(super) struct Serializer {
    pub(super) writer: Writer,
    next: Next,
    /// The subtype of the next bytes.
    subtype: u8,
}

/// What the next call stands for.
#[derive(Clone, Copy, PartialEq)]
enum Next {
    TopDocument,
    Value,
    Name,
    Tagged,
}

impl Serializer {
    pub(super) fn new() -> Self {
        Self { writer: Writer::new(), next: Next::TopDocument, subtype: subtype::GENERIC }
    }

    #[inline(always)]
    fn put(&mut self, value: RawValue<'_>) -> Result<()> {
        if self.next == Next::Value { self.writer.value(value).map(drop) } else { self.put_name(value) }
    }

    fn put_name(&mut self, value: RawValue<'_>) -> Result<()> {
        let mut digits = itoa::Buffer::new();
        let name = match (self.next, value) {
            (Next::Name, RawValue::String(name)) => name,
            (Next::Name, RawValue::Int32(number)) => digits.format(number),
            (Next::Name, RawValue::Int64(number)) => digits.format(number),
            _ => return Err(self.misplaced()),
        };
        self.writer.name(name).map(drop)
    }

    #[cold]
    fn misplaced(&self) -> Error {
        let is_name = self.next == Next::Name;
        ErrorKind::WrongType.because(if is_name {
            "a key is a string or an integer"
        } else {
            "expected a struct or a map"
        })
    }

    #[inline(always)]
    fn nested<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        #[cfg(feature = "alloy")]
        {
            self.subtype = super::alloy::subtype_of::<T>();
        }
        value.serialize(self)
    }

    /// Opens a document, and says how many ends will close it.
    #[inline]
    fn open_document(&mut self) -> Result<u8> {
        match self.next {
            Next::Value => self.writer.begin_document().map(|_| 1),
            Next::TopDocument => {
                self.next = Next::Value;
                Ok(0)
            }
            _ => Err(self.misplaced()),
        }
    }

    fn open_array(&mut self) -> Result<u8> {
        if self.next == Next::Value { self.writer.begin_array().map(|_| 1) } else { Err(self.misplaced()) }
    }

    fn open_variant(&mut self, variant: &str) -> Result<u8> {
        let ends = self.open_document()?;
        self.writer.name(variant).map(|_| ends)
    }

    #[inline]
    fn compound(&mut self, ends: u8) -> Result<Compound<'_>> {
        Ok(Compound { serializer: self, ends, names: NameFilter::default() })
    }
}

macro_rules! widen {
    ($($method:ident($type:ty) => $variant:ident),*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<()> {
            self.put(RawValue::$variant(value.into()))
        }
    )*};
}

impl<'a> ser::Serializer for &'a mut Serializer {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Compound<'a>;
    type SerializeTuple = Compound<'a>;
    type SerializeTupleStruct = Compound<'a>;
    type SerializeTupleVariant = Compound<'a>;
    type SerializeMap = Compound<'a>;
    type SerializeStruct = Compound<'a>;
    type SerializeStructVariant = Compound<'a>;

    widen! {
        serialize_bool(bool) => Boolean, serialize_str(&str) => String,
        serialize_f32(f32) => Double, serialize_f64(f64) => Double,
        serialize_i8(i8) => Int32, serialize_i16(i16) => Int32, serialize_i32(i32) => Int32,
        serialize_u8(u8) => Int32, serialize_u16(u16) => Int32,
        serialize_u32(u32) => Int64, serialize_i64(i64) => Int64
    }

    /// A key is text, so a type such as `Address` gives its text form there.
    #[inline]
    fn is_human_readable(&self) -> bool {
        self.next == Next::Name
    }

    #[inline]
    fn serialize_u64(self, value: u64) -> Result<()> {
        self.serialize_u128(value.into())
    }

    #[inline]
    fn serialize_u128(self, value: u128) -> Result<()> {
        self.put(i64::try_from(value).map_or_else(|_| RawValue::Uint256(value.into()), RawValue::Int64))
    }

    fn serialize_i128(self, value: i128) -> Result<()> {
        match u128::try_from(value) {
            Ok(value) => self.serialize_u128(value),
            Err(_) => self.put(i64::try_from(value).map_or(RawValue::Int256(value.into()), RawValue::Int64)),
        }
    }

    fn serialize_char(self, value: char) -> Result<()> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<()> {
        if self.next != Next::Tagged {
            return self.put(RawValue::binary(self.subtype, bytes));
        }
        self.next = Next::Value;
        self.put(Tagged::read(bytes)?)
    }

    fn serialize_none(self) -> Result<()> {
        self.serialize_unit()
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        self.nested(value)
    }

    fn serialize_unit(self) -> Result<()> {
        self.put(RawValue::Null)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<()> {
        self.serialize_unit()
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<()> {
        self.serialize_str(variant)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: &'static str, value: &T) -> Result<()> {
        if name == TOKEN {
            if self.next != Next::Value {
                return Err(self.misplaced());
            }
            self.next = Next::Tagged;
        }
        self.nested(value)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()> {
        let ends = self.open_variant(variant)?;
        self.nested(value)?;
        self.compound(ends)?.close()
    }

    #[inline]
    fn serialize_seq(self, _: Option<usize>) -> Result<Compound<'a>> {
        let ends = self.open_array()?;
        self.compound(ends)
    }

    fn serialize_tuple(self, _: usize) -> Result<Compound<'a>> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Compound<'a>> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Compound<'a>> {
        let ends = self.open_variant(variant)? + self.open_array()?;
        self.compound(ends)
    }

    #[inline]
    fn serialize_map(self, _: Option<usize>) -> Result<Compound<'a>> {
        let ends = self.open_document()?;
        self.compound(ends)
    }

    #[inline]
    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Compound<'a>> {
        self.serialize_map(None)
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Compound<'a>> {
        let ends = self.open_variant(variant)? + self.open_document()?;
        self.compound(ends)
    }
}

pub(super) struct Compound<'a> {
    serializer: &'a mut Serializer,
    ends: u8,
    names: NameFilter,
}

impl Compound<'_> {
    #[inline]
    fn close(self) -> Result<()> {
        let writer = &mut self.serializer.writer;
        if let Some((_, error)) = self.names.may_repeat().then(|| writer.find_duplicate()).flatten() {
            return Err(writer.locate_below(error));
        }
        (0..self.ends).try_for_each(|_| writer.end().map(drop))
    }
}

macro_rules! sequences {
    ($($trait:ident::$method:ident),*) => {$(
        impl ser::$trait for Compound<'_> {
            type Ok = ();
            type Error = Error;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.serializer.nested(value)
            }

            #[inline]
            fn end(self) -> Result<()> {
                self.close()
            }
        }
    )*};
}

sequences! {
    SerializeSeq::serialize_element, SerializeTuple::serialize_element,
    SerializeTupleStruct::serialize_field, SerializeTupleVariant::serialize_field
}

macro_rules! structs {
    ($($trait:ident),*) => {$(
        impl ser::$trait for Compound<'_> {
            type Ok = ();
            type Error = Error;

            #[inline(always)]
            fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
                self.names.add(name.as_bytes());
                self.serializer.writer.name(name)?;
                self.serializer.nested(value)
            }

            #[inline]
            fn end(self) -> Result<()> {
                self.close()
            }
        }
    )*};
}

structs!(SerializeStruct, SerializeStructVariant);

impl ser::SerializeMap for Compound<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.serializer.next = Next::Name;
        key.serialize(&mut *self.serializer)?;
        self.serializer.next = Next::Value;
        self.names.add(self.serializer.writer.newest_name());
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.serializer.nested(value)
    }

    fn end(self) -> Result<()> {
        self.close()
    }
}
