//! The library `XBson`: a table, and a thin call for each function.

use alloc::{format, string::String, vec::Vec};

use evm_bson::Result;

use super::fast::Fast;
use super::rows::{Kind, Rows};
use super::table::Table;
use super::{SolidityOptions, function, hash};
use crate::code::Code;
use crate::invalid;
use crate::model::Composite;
use crate::signing::Types;

pub fn print(code: &mut Code, composite: &Composite, options: SolidityOptions<'_>) -> Result<()> {
    let name = composite.name();
    if !composite.is_named() {
        if Types::of(composite).is_ok() {
            code.gap();
            code.block(format!("library {name}Bson"), |code| hash::members(code, composite));
        }
        return Ok(());
    }
    let rows = Rows::of(composite);
    let table = Table::of(&rows)?;
    let fast = match options.fast.contains(&name) {
        true => Some(
            Fast::of(&rows, &table.heads)
                .ok_or_else(|| invalid("only a document can be fast: leave it out"))?,
        ),
        false => None,
    };
    code.gap();
    code.line(format!(
        "/// @notice `{name}` to and from BSON. It accepts just what the schema's `decode` accepts."
    ));
    code.block(format!("library {name}Bson"), |code| {
        entry_points(code, name, &rows, options.link);
        hash::members(code, composite);
        code.gap();
        code.line("/// @dev The address of the struct, or a fault.");
        function(code, "_read", &["bytes memory data"], "private", "uint256", |code| {
            fast.iter().for_each(|fast| fast.attempt(code, &context(&rows, false)));
            call_runtime(code, ["return ", "BsonTableReader.read", ", data"], &rows, options.link);
        });
        fast.iter().for_each(|fast| fast.functions(code));
        print_table(code, &table);
    });
    Ok(())
}

fn entry_points(code: &mut Code, name: &str, rows: &Rows, is_linked: bool) {
    let value = format!("{name} memory value");
    let mut entry = |notice: &str, head: &str, parameter: &str, returns: &str, body: &dyn Fn(&mut Code)| {
        code.gap();
        code.comment("///", &format!("@notice {notice}"));
        function(code, head, &[parameter], "internal", returns, body);
    };
    const AS_VALUE: &str = "assembly (\"memory-safe\") { value := ptr }";
    let decode = |data: &'static str| {
        move |code: &mut Code| {
            code.line(format!("uint256 ptr = BsonOutcome.decoded(_read({data}));\n{AS_VALUE}"))
        }
    };
    let calldata = "bytes calldata data";
    entry(
        "Checks `data` as `validate` does, checks its shape, and gives its values.",
        "decode",
        calldata,
        &value,
        &decode("BsonOutcome.copied(data)"),
    );
    entry(
        "As `decode`, for bytes that were stored or returned.",
        "decodeMemory",
        "bytes memory data",
        &value,
        &decode("data"),
    );
    let notice = "As `decode`, but a bad payload gives `false` and an empty value. It never reverts.";
    entry(notice, "tryDecode", calldata, &format!("bool ok, {value}"), &|code| {
        code.line(format!("uint256 ptr = _read(BsonOutcome.copied(data));\nok = BsonOutcome.isValue(ptr);\nif (ok) {AS_VALUE}"));
    });
    entry("Reverts just as `decode` would, and keeps nothing.", "check", calldata, "", &|code| {
        code.line("bytes memory copy = BsonOutcome.copied(data);\nBsonOutcome.discard(_read(copy), copy);");
    });
    let notice = "The bytes that JavaScript and Rust write too. Reverts on a value that the schema refuses.";
    entry(notice, "encode", &value, "bytes memory", &|code| {
        code.line("uint256 ptr;\nassembly (\"memory-safe\") { ptr := value }");
        call_runtime(code, ["ptr = ", "BsonTableWriter.write", ", ptr"], rows, is_linked);
        code.line("return BsonOutcome.encoded(ptr);");
    });
    entry(
        "A value with the schema's defaults, and zeros elsewhere, to be filled in.",
        "init",
        "",
        &value,
        &|code| {
            call_runtime(code, ["uint256 ptr = ", "BsonDefaults.init", ""], rows, is_linked);
            code.line(AS_VALUE);
        },
    );
}

/// A statement that calls the runtime's own `function`, whose name `BsonLinked` has too.
fn call_runtime(code: &mut Code, [start, function, rest]: [&str; 3], rows: &Rows, is_linked: bool) {
    let name = function.rsplit('.').next().unwrap_or_default();
    if is_linked {
        return code.line(format!("{start}BsonLinked.{name}(_table(){rest});"));
    }
    let context = context(rows, name == "write");
    match code.fits(&format!("    {context};")) {
        true => code.assign("BsonContext context", &context, &[], ";", ""),
        false => code.call("BsonContext context = ", &context, ";"),
    }
    code.line(format!("{start}{function}(context, _table(){rest});"));
}

/// Only the parts that a table needs are named, so that the others stay out of the contract.
fn context(rows: &Rows, is_writing: bool) -> String {
    let library = if is_writing { "BsonWriteParts" } else { "BsonReadParts" };
    let part = |name: &str, is_needed: bool| match is_needed {
        true => format!("{library}.{name}"),
        false => "BsonContexts.unused".into(),
    };
    let last = match (is_writing, rows.uses(Kind::Array)) {
        (false, _) => part("unknown", rows.drops_fields()),
        // Without an array, there are too few fields for the gas that it saves to be worth its code.
        (true, true) => "BsonUsualWriter.write".into(),
        (true, false) => part("none", true),
    };
    let parts = [
        part("choice", rows.uses(Kind::Choice)),
        part("variant", rows.uses(Kind::Union) || rows.uses(Kind::Versions)),
        part("any", rows.uses(Kind::Any)),
        last,
    ];
    format!("BsonContexts.create({})", parts.join(", "))
}

fn print_table(code: &mut Code, table: &Table) {
    code.gap();
    code.line("/// @dev `BsonTable.sol` says what each column means.");
    function(code, "_table", &[], "private", "bytes memory", |code| {
        let last = table.lines.len() - 1;
        for (index, line) in table.lines.iter().enumerate() {
            let groups: Vec<String> =
                line.groups.iter().filter(|group| !group.is_empty()).map(const_hex::encode).collect();
            let (start, end) =
                (if index == 0 { "return " } else { "    " }, if index == last { ";" } else { "" });
            code.line(format!("{start}hex\"{}\"{end} // {}", groups.join("_"), line.note));
        }
    });
}
