//! Checks a payload against a schema while it is read or written, in one pass.

mod read;
mod write;

use evm_bson::Result;
use evm_bson_schema::model::Type;
pub use read::{Reading, version_of};
pub use write::write;

/// One of JavaScript's schemas. Its documents list their fields in the written order.
pub struct Table {
    /// The first is the schema itself.
    pub types: Vec<Type>,
    /// Where JavaScript keeps the table's property names and functions, which the table numbers from zero.
    first_key: u32,
}

impl Table {
    pub fn new(bson: &[u8], first_key: u32) -> Result<Self> {
        Ok(Self { types: evm_bson_schema::Table::from_bson(bson)?.0, first_key })
    }

    /// A build without schemas has no table, which lets the compiler drop the walker.
    #[inline(always)]
    pub fn at(tables: &[Self], slot: usize) -> Option<&Self> {
        tables.get(slot).filter(|_| cfg!(feature = "schemas"))
    }

    #[inline(always)]
    fn resolve<'t>(&'t self, ty: &'t Type) -> &'t Type {
        if let Type::Link(index) = *ty { &self.types[index] } else { ty }
    }
}
