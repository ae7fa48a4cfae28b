//! Structs and enums, with what a reader must know about each member.

use alloc::format;

use super::names::{field_type, member, not_a_choice, raw, variant};
use crate::code::Code;
use crate::model::{Choices, Composite};
use crate::notes;
use crate::spelling::shown;

pub fn composite(code: &mut Code, composite: &Composite) {
    code.gap();
    match composite {
        Composite::Document(document) => {
            code.comment("///", &notes::document(document));
            code.line("#[derive(Clone, Debug, PartialEq)]");
            code.block(format!("pub struct {}", document.name), |code| {
                for field in document.fields.iter().filter(|field| field.constant().is_none()) {
                    let name = member(field);
                    let mut notes = [
                        notes::rust_units(&field.slot.ty),
                        notes::field(field, name.trim_start_matches("r#")),
                    ]
                    .concat();
                    if field.is_optional() && field.slot.is_nullable {
                        notes.push("`None` if it is missing, and `Some(None)` if it is null.".into());
                    }
                    if !notes.is_empty() {
                        code.comment("///", &notes.join(" "));
                    }
                    code.line(format!("pub {name}: {},", field_type(field)));
                }
            });
        }
        Composite::Union(union) => {
            code.line("/// One of several documents.\n#[derive(Clone, Debug, PartialEq)]");
            code.block(format!("pub enum {}", union.name), |code| {
                for (tag, document) in union.tags.values.iter().zip(&union.members) {
                    code.line(format!("/// Told by {}.\n{}({}),", shown(tag), variant(tag), document.name));
                }
            });
        }
    }
}

/// A choice among strings.
pub fn choices(code: &mut Code, choices: &Choices) {
    let each = |code: &mut Code, line: &dyn Fn(&evm_bson::Value) -> alloc::string::String| {
        choices.values.iter().for_each(|value| code.line(line(value)));
    };
    code.gap();
    code.line("/// One of several strings.\n#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]");
    code.block(format!("pub enum {}", choices.name), |code| {
        each(code, &|value| format!("/// Stored as {}.\n{},", shown(value), variant(value)));
    });
    code.gap();
    code.block(format!("impl {}", choices.name), |code| {
        code.line("/// The string that it is stored and signed as.");
        code.block("pub fn as_str(self) -> &'static str", |code| {
            code.block("match self", |code| {
                each(code, &|value| format!("Self::{} => {},", variant(value), shown(value)))
            });
        });
        code.gap();
        code.block("pub(super) fn read(value: RawValue<'_>) -> Result<Self>", |code| {
            code.block("match value", |code| {
                each(code, &|value| format!("{} => Ok(Self::{}),", raw(value), variant(value)));
                code.line(format!("_ => {},", not_a_choice(&choices.values)));
            });
        });
    });
}
