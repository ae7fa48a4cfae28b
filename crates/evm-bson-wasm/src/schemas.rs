//! Calls on schemas.

use evm_bson::codegen::read;
use evm_bson::{ErrorKind, RawValue, Result};
use evm_bson_schema::model::{Slot, Type};
use evm_bson_schema::{Schema, plain};

use crate::session::Session;
use crate::walker::{Table, version_of};

impl Session {
    /// Checks a schema's types, and keeps their table in a slot.
    pub fn prepare_table(&mut self, slot: usize, first_key: u32) -> Result<()> {
        let table = Table::new(self.input.raw(), first_key)?;
        self.tables.truncate(slot);
        self.tables.push(table);
        Ok(())
    }

    /// Refuses a description, given as BSON, that is wrong.
    pub fn check_schema(&mut self) -> Result<()> {
        Schema::from_description_bson(self.input.raw()).map(drop)
    }

    /// A payload as its schema wrote it, to a tape of plain data.
    pub fn print_plain(&mut self, table: u32) -> Result<()> {
        let table = self.tables.get(table as usize).ok_or(ErrorKind::InvalidSchema)?;
        let payload = read::top(self.input.raw())?;
        let plain = plain::to_plain(&table.types, &table.types[0], payload, &|versions, fields| {
            version_of(table, versions, fields)
        })?;
        self.tape.item(read::held(&plain)?)
    }

    /// Plain data, as BSON, to the payload that it stands for.
    pub fn parse_plain(&mut self, table: u32) -> Result<()> {
        let table = self.tables.get(table as usize).ok_or(ErrorKind::InvalidSchema)?;
        let top = Slot { ty: Type::Link(0), is_nullable: false };
        let holder = plain::from_plain(&table.types, &top, read::top(self.input.raw())?)?;
        let RawValue::Document(payload) = read::held(&holder)? else {
            return Err(ErrorKind::WrongType.into());
        };
        self.output.put(payload.as_bytes())
    }
}
