//! Where each element lies, for the tools that show bytes beside their meaning.

use evm_bson::json::{self, Format, Mode};
use evm_bson::{RawDocument, RawValue, Result};

use crate::session::Session;
use crate::to_js::Tape;

impl Session {
    /// BSON to a tape of one array: for each element before the first fault, its start, its payload's start, its
    /// first child's start or zero, its end, its type, its name, and its value as text.
    pub fn outline(&mut self) -> Result<()> {
        let document = RawDocument::new(self.input.bytes()?)?;
        let mut count = 0;
        self.tape.array(0);
        // The caller learns of a fault from `validate`.
        let _ = outline(document, &mut self.tape, &mut count);
        self.tape.words[1] = count;
        Ok(())
    }
}

fn outline(document: RawDocument<'_>, tape: &mut Tape, count: &mut u32) -> Result<()> {
    let mut format = Format::new(Mode::Shell);
    format.readable_evm = true;
    for element in document {
        let element = element?;
        let (name, value, mut text) = (element.name()?, element.value()?, String::new());
        match value {
            RawValue::Document(_) | RawValue::Array(_) => {}
            RawValue::CodeWithScope { code, .. } => json::write(RawValue::String(code), &format, &mut text)?,
            _ => json::write(value, &format, &mut text)?,
        }
        let payload = element.end() - element.payload().len();
        let children = value.child().map_or(0, |child| child.offset() + 4);
        *count += 1;
        tape.array(7);
        for number in [element.offset(), payload, children, element.end(), element.element_type() as usize] {
            tape.item(RawValue::Int32(number as i32))?;
        }
        tape.item(RawValue::String(name))?;
        tape.item(RawValue::String(&text))?;
        value.child().map_or(Ok(()), |child| outline(child, tape, count))?;
    }
    Ok(())
}
