//! Prints Solidity. What does not differ between schemas is in `contracts/src/schema`.

mod declare;
mod defaults;
mod general;
mod hash;
mod inline;
mod names;
mod read;
mod usual;
mod write;

use alloc::{format, string::String, vec, vec::Vec};

use evm_bson::Result;

use crate::code::{Code, provenance};
use crate::model::{Array, Composite, Document, Type};
use crate::plan::{Definition, Unit, units};
use crate::{File, Schema};

/// What generated code may use from the package, by file.
const IMPORTS: [(&str, &[&str]); 9] = [
    ("BsonAny", &["BsonAny"]),
    ("BsonWriter", &["BsonBuilder", "BsonWriter"]),
    ("internal/BsonMemory", &["BsonMemory"]),
    ("internal/BsonSpec", &["BSON_ARRAY", "BSON_DOCUMENT", "BSON_MAX_SIZE"]),
    ("schema/BsonCursor", &["BsonCursor", "BsonCursors"]),
    ("schema/BsonInput", &["BsonInput", "BsonInputs"]),
    ("schema/BsonOutput", &["BsonOutput"]),
    ("schema/BsonSigning", &["BsonSigning"]),
    ("schema/BsonUsual", &["BSON_NOT_ASCII", "BsonUsual"]),
];

/// A file for each named type. Each schema comes with the name of the file that declares it, for the header.
pub fn generate_solidity(schemas: &[(&str, &Schema)]) -> Result<Vec<File>> {
    let units = units(schemas)?;
    units.iter().flat_map(|unit| &unit.definitions).try_for_each(names::check)?;
    Ok(units
        .iter()
        .map(|unit| File { name: format!("{}.sol", unit.top.name()), text: file(unit, &units) })
        .collect())
}

fn file(unit: &Unit<'_>, units: &[Unit<'_>]) -> String {
    let mut body = Code::default();
    unit.definitions.iter().for_each(|definition| declare::definition(&mut body, definition));
    for definition in unit.definitions.iter().rev() {
        match definition {
            Definition::Composite(composite) => library(&mut body, composite, unit.holds_any),
            Definition::Enum(choices) if !unit.is_tags(choices) => declare::enum_library(&mut body, choices),
            _ => {}
        }
    }
    let body = body.finish();

    let mut code = Code::default();
    code.line(format!("// SPDX-License-Identifier: MIT\n{}", provenance(unit.source)));
    // Before the pragma, the first of these would make `forge fmt` delete the comments above it.
    code.line("pragma solidity ^0.8.24;\n\n// forgefmt: disable-start\n// forge-lint: disable-start\n");
    let words: Vec<&str> = body.split(|next: char| !next.is_ascii_alphanumeric() && next != '_').collect();
    for (path, names) in IMPORTS {
        let used = names.iter().filter(|name| words.contains(name)).map(|&name| name.into()).collect();
        import(&mut code, used, &format!("evm-bson/contracts/src/{path}.sol"));
    }
    // Every nested type is imported, so that a contract can take them all from this file.
    let mut others: Vec<_> = unit.uses.iter().map(|&index| &units[index]).collect();
    others.sort_by_key(|other| other.top.name());
    for other in others {
        let names = other.definitions.iter().flat_map(|definition| {
            let library = format!("{}Bson", definition.name());
            let is_used = definition.name() == other.top.name() || words.contains(&&*library);
            [Some(definition.name().into()), is_used.then_some(library)]
        });
        import(&mut code, names.flatten().collect(), &format!("./{}.sol", other.top.name()));
    }
    code.finish() + "\n" + &body
}

fn import(code: &mut Code, mut names: Vec<String>, path: &str) {
    names.sort();
    if !names.is_empty() {
        code.list("import {", &names, &format!("}} from \"{path}\";"), "");
    }
}

fn library(code: &mut Code, composite: &Composite, holds_any: bool) {
    let name = composite.name();
    code.gap();
    code.line(format!(
        "/// @notice `{name}` to and from BSON. It accepts just what the schema's `decode` accepts."
    ));
    code.block(format!("library {name}Bson"), |code| {
        if let Composite::Document(_) = composite {
            code.line("using BsonOutput for BsonBuilder;\nusing BsonUsual for uint256;");
        }
        hash::type_hash(code, composite);
        if composite.is_named() {
            entry_points(code, composite, holds_any);
        }
        hash::hash_struct(code, composite);
        code.gap();
        code.line(
            "// What follows serves the functions above, and the libraries of the types that hold this one.",
        );
        read::composite(code, composite);
        write::composite(code, composite);
        if let Composite::Document(document) = composite {
            general::resume(code, document);
            for array in arrays_of(document) {
                read::array(code, array);
                write::array(code, array);
                hash::array(code, composite, array);
            }
        }
    });
}

fn entry_points(code: &mut Code, composite: &Composite, holds_any: bool) {
    let name = composite.name();
    let value = format!("{name} memory value");
    let read = "read(input, input.start(), value)";
    let mut entry = |notice: &str, head: &str, parameter: &str, returns: &str, body: String| {
        code.gap();
        code.comment("///", &format!("@notice {notice}"));
        function(code, head, &[parameter], "internal", returns, |code| code.line(body));
    };
    let (calldata, open) = ("bytes calldata data", "BsonInput input = BsonInputs.open(data);");
    let notice = "Checks `data` as `validate` does, checks its shape, and gives its values.";
    entry(notice, "decode", calldata, &value, format!("{open}\ninput.requireValid({read});"));
    let body = format!("BsonInput input = BsonInputs.openMemory(data);\ninput.requireValid({read});");
    entry(
        "As `decode`, for bytes that were stored or returned.",
        "decodeMemory",
        "bytes memory data",
        &value,
        body,
    );
    let notice = "As `decode`, but a bad payload gives `false` and an empty value. It never reverts.";
    let body = format!("{open}\nok = input.isValid({read});\nif (!ok) delete value;");
    entry(notice, "tryDecode", calldata, &format!("bool ok, {value}"), body);
    let body = format!("{open}\ninput.requireValid(skip(input, input.start()));\ninput.release();");
    entry("Reverts just as `decode` would, and keeps nothing.", "check", calldata, "", body);
    let finish = if holds_any { "BsonOutput.finishChecked(out)" } else { "out.finish()" };
    let body = format!("BsonBuilder out = BsonWriter.begin();\nwrite(out, value);\nreturn {finish};");
    let notice = "The bytes that JavaScript and Rust write too. Reverts on a value that the schema refuses.";
    entry(notice, "encode", &value, "bytes memory", body);
}

/// A pure function, whose head is wrapped as `forge fmt` wraps it.
fn function(
    code: &mut Code,
    name: &str,
    parameters: &[&str],
    visibility: &str,
    returns: &str,
    body: impl FnOnce(&mut Code),
) {
    let head = format!("function {name}({})", parameters.join(", "));
    let mut modifiers = vec![visibility.into(), String::from("pure")];
    modifiers.extend((!returns.is_empty()).then(|| format!("returns ({returns})")));
    let whole = format!("{head} {} {{", modifiers.join(" "));
    if code.fits(&whole) {
        code.open(whole);
    } else {
        code.open(head);
        code.line(modifiers.join("\n"));
        code.turn("{");
    }
    body(code);
    code.close("}");
}

/// The arrays whose functions are in a document's library, each before those inside it.
fn arrays_of(document: &Document) -> impl Iterator<Item = &Array> {
    fn array_in(ty: &Type) -> Option<&Array> {
        if let Type::Array(array) = ty { Some(array) } else { None }
    }
    let nest = |ty| core::iter::successors(array_in(ty), |array| array_in(&array.item.ty));
    document.fields.iter().flat_map(move |field| nest(&field.slot.ty))
}

/// The branches of one `if … else if`.
#[derive(Default)]
struct Branches {
    is_open: bool,
}

impl Branches {
    fn when(&mut self, code: &mut Code, conditions: &[String]) {
        let (start, whole) = (if self.is_open { "} else if (" } else { "if (" }, conditions.join(" && "));
        let begin = |code: &mut Code, line| if self.is_open { code.turn(line) } else { code.open(line) };
        // Inside an open branch, `fits` counts one level too many.
        if code.fits(&format!("{start}{whole}) {{")[if self.is_open { 4 } else { 0 }..]) {
            begin(code, format!("{start}{whole}) {{"));
        } else {
            begin(code, start.into());
            code.line(conditions.join("\n    && "));
            code.turn(") {");
        }
        self.is_open = true;
    }

    /// Ends with these statements for any other case.
    fn otherwise(self, code: &mut Code, body: impl FnOnce(&mut Code)) {
        if self.is_open {
            code.turn("} else {");
        }
        body(code);
        self.end(code);
    }

    fn end(self, code: &mut Code) {
        if self.is_open {
            code.close("}");
        }
    }
}
