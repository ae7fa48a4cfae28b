//! Prints Solidity: structs, a table for each named type, and thin calls into `contracts/src/schema`.

mod declare;
mod fast;
mod footprint;
mod hash;
mod library;
mod names;
mod rows;
mod table;

use alloc::{format, string::String, vec, vec::Vec};

use evm_bson::Result;
pub use names::type_of;

use crate::code::{Code, provenance};
use crate::plan::{Definition, Unit, units};
use crate::{File, Schema, invalid};

/// An import of this fails, with its name as the message, against a runtime that reads tables differently.
const FORMAT: &str = "BSON_TABLE_FORMAT_1_OR_RUN_EVM_BSON_GENERATE_AGAIN";

/// What generated code may use from the package, by file.
const IMPORTS: [(&str, &[&str]); 16] = [
    ("BsonAny", &["BsonAny"]),
    ("BsonDate", &["BsonDate", "dateFromMillis", "dateFromSeconds"]),
    ("internal/BsonMemory", &["BsonMemory"]),
    ("internal/BsonSpec", &["BSON_NOT_ASCII"]),
    ("schema/BsonContext", &["BsonContext", "BsonContexts"]),
    ("schema/BsonDefaults", &["BsonDefaults"]),
    ("schema/BsonFast", &["BsonFast"]),
    ("schema/BsonLinked", &["BsonLinked"]),
    ("schema/BsonOutcome", &["BsonOutcome"]),
    ("schema/BsonReadParts", &["BsonReadParts"]),
    ("schema/BsonSigning", &["BsonSigning"]),
    ("schema/BsonTableReader", &["BsonTableReader"]),
    ("schema/BsonTableWriter", &["BsonTableWriter"]),
    ("schema/BsonUsualReader", &["BsonUsualReader"]),
    ("schema/BsonUsualWriter", &["BsonUsualWriter"]),
    ("schema/BsonWriteParts", &["BsonWriteParts"]),
];

/// The flags of `evm-bson generate` that change Solidity.
#[derive(Clone, Copy, Debug, Default)]
pub struct SolidityOptions<'a> {
    /// The types that also get an unrolled reader.
    pub fast: &'a [&'a str],
    /// Whether the runtime is one external library, and not part of each contract.
    pub link: bool,
}

/// A file for each named type. Each schema comes with the name of the file that declares it, for the header.
pub fn generate_solidity(schemas: &[(&str, &Schema)]) -> Result<Vec<File>> {
    generate_solidity_with(schemas, SolidityOptions::default())
}

/// As [`generate_solidity`], with options.
pub fn generate_solidity_with(
    schemas: &[(&str, &Schema)],
    options: SolidityOptions<'_>,
) -> Result<Vec<File>> {
    let units = units(schemas)?;
    units.iter().flat_map(|unit| &unit.definitions).try_for_each(names::check)?;
    let names: Vec<&str> = units.iter().map(|unit| unit.top.name()).collect();
    if let Some(name) = options.fast.iter().find(|name| !names.contains(name)) {
        return Err(invalid(format!(
            "there is no type {name:?} to make fast: choose among {}",
            names.join(", ")
        )));
    }
    let print = |unit: &Unit<'_>| {
        let text = file(unit, &units, options).map_err(|error| error.within(unit.top.name()))?;
        Ok(File { name: format!("{}.sol", unit.top.name()), text })
    };
    units.iter().map(print).collect()
}

fn file(unit: &Unit<'_>, units: &[Unit<'_>], options: SolidityOptions<'_>) -> Result<String> {
    let mut body = Code::default();
    unit.definitions.iter().for_each(|definition| declare::definition(&mut body, definition));
    for definition in unit.definitions.iter().rev() {
        match definition {
            Definition::Composite(composite) => library::print(&mut body, composite, options)?,
            Definition::Enum(choices) if !unit.is_tags(choices) => declare::enum_library(&mut body, choices),
            _ => {}
        }
    }
    let body = body.finish();

    let mut code = Code::default();
    code.line(format!("// SPDX-License-Identifier: MIT\n{}", provenance(unit.source)));
    // Before the pragma, the first of these would make `forge fmt` delete the comments above it.
    code.line("pragma solidity ^0.8.24;\n\n// forgefmt: disable-start\n// forge-lint: disable-start\n");
    let mut words: Vec<&str> =
        body.split(|next: char| !next.is_ascii_alphanumeric() && next != '_').collect();
    if words.contains(&"BsonDate") {
        // So that a contract can take them from this file too.
        words.extend(["dateFromMillis", "dateFromSeconds"]);
    }
    import(&mut code, vec![FORMAT.into()], "evm-bson/contracts/src/schema/BsonTable.sol");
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
    Ok(code.finish() + "\n" + &body)
}

fn import(code: &mut Code, mut names: Vec<String>, path: &str) {
    names.sort();
    if !names.is_empty() {
        code.list("import {", &names, &format!("}} from \"{path}\";"), "");
    }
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
