//! An event as Solidity declares it, reduced to its name, its types and `indexed`.

use alloc::string::String;

/// `event Paid(address indexed from, uint amount);` becomes `Paid(address indexed,uint256)`, and an anonymous event
/// loses its name. The types are not checked here.
pub(crate) fn event_signature(declaration: &str) -> Option<String> {
    let text = declaration.trim_ascii();
    let text = text.strip_prefix("event ").unwrap_or(text);
    let (name, rest) = text.split_at(text.bytes().position(|byte| byte == b'(')?);
    let (list, ending) = rest.split_at(rest.bytes().rposition(|byte| byte == b')')? + 1);
    let mut signature = String::from(match ending.strip_suffix(';').unwrap_or(ending).trim_ascii() {
        "" => name.trim_ascii(),
        "anonymous" => "",
        _ => return None,
    });
    let mut start = 0;
    for (end, byte) in list.bytes().enumerate().filter(|(_, byte)| b"(,)".contains(byte)) {
        push_parameter(&list[start..end], &mut signature)?;
        signature.push(byte.into());
        start = end + 1;
    }
    Some(signature)
}

/// Takes a type (or, after a tuple, its array suffix), then `indexed` and a name if they are there.
fn push_parameter(text: &str, signature: &mut String) -> Option<()> {
    let mut words = text.split_ascii_whitespace().peekable();
    if let Some(word) = words.next_if(|word| !signature.ends_with(')') || word.starts_with('[')) {
        let (base, suffix) = word.split_at(word.bytes().position(|byte| byte == b'[').unwrap_or(word.len()));
        signature.extend([base, if matches!(base, "uint" | "int") { "256" } else { "" }, suffix]);
    }
    if words.next_if_eq(&"indexed").is_some() {
        signature.push_str(" indexed");
    }
    words.next_if(|name| name.bytes().all(crate::parameters::is_in_name));
    words.next().is_none().then_some(())
}
