//! Structs and enums, with what a reader must know about each member.

use alloc::{format, string::String, vec::Vec};

use super::function;
use super::names::{self, PLACEHOLDER, Place, literal, type_of};
use crate::code::Code;
use crate::model::{Choices, Composite, Document, Union};
use crate::notes;
use crate::plan::Definition;
use crate::spelling::words_of;

pub fn definition(code: &mut Code, definition: &Definition) {
    code.gap();
    match definition {
        Definition::Enum(choices) => {
            code.comment("///", &format!("@notice Stored as {}.", notes::choices(choices)));
            let values: Vec<String> = choices.values.iter().map(names::enum_value).collect();
            code.block(format!("enum {}", choices.name), |code| code.line(values.join(",\n")));
        }
        Definition::Holder(array) => {
            code.line("/// @notice An item that may be null.");
            code.block(format!("struct {}", array.holder_name), |code| {
                code.line(format!("bool hasValue;\n{} value;", type_of(&array.item.ty)));
            });
        }
        Definition::Composite(Composite::Document(document)) => structure(code, document),
        Definition::Composite(Composite::Union(union)) => variants(code, union),
    }
}

fn structure(code: &mut Code, document: &Document) {
    code.comment("///", &format!("@notice {}", notes::document(document)));
    code.block(format!("struct {}", document.name), |code| {
        let held: Vec<_> = document.fields.iter().filter(|field| field.constant().is_none()).collect();
        for field in &held {
            let Place { value, has, is_null } = Place::field(document, field);
            if let Some(has) = has {
                code.line(format!("bool {has};"));
            }
            let notes = [notes::solidity_units(&field.slot.ty), notes::field(field, &value)].concat();
            if !notes.is_empty() {
                code.comment("///", &notes.join(" "));
            }
            code.line(format!("{} {value};", type_of(&field.slot.ty)));
            if let Some(is_null) = is_null {
                code.line(format!(
                    "/// Whether a field that has no value is null, and not missing.\nbool {is_null};"
                ));
            }
        }
        if held.is_empty() {
            code.line(format!("/// Never stored: a struct needs a member.\nbool {PLACEHOLDER};"));
        }
    });
}

fn variants(code: &mut Code, union: &Union) {
    let (kind, members) = names::union_members(union);
    code.comment(
        "///",
        &format!("@notice One of several documents. Only the member that `{kind}` names holds a value."),
    );
    code.block(format!("struct {}", union.name), |code| {
        code.line(format!("{} {kind};", union.tags.name));
        for (member, document) in members.iter().zip(&union.members) {
            code.line(format!("{} {member};", document.name));
        }
    });
}

pub fn enum_library(code: &mut Code, choices: &Choices) {
    let name = &choices.name;
    code.gap();
    code.block(format!("library {name}Bson"), |code| {
        code.line("/// @notice The string that a value is stored and signed as.");
        let parameter = if choices.values.len() > 1 { format!("{name} value") } else { name.clone() };
        function(code, "text", &[&parameter], "internal", "string memory", |code| {
            for (index, value) in choices.values.iter().enumerate() {
                let is_last = index + 1 == choices.values.len();
                let condition = if is_last {
                    String::new()
                } else {
                    format!("if (value == {}) ", names::choice(choices, value))
                };
                code.line(format!("{condition}return {};", literal(words_of(value))));
            }
        });
    });
}
