//! Any calldata gives whole words or a named error, and never a panic. `make diff` checks what the answers are.
#![no_main]

use std::sync::LazyLock;

use evm_bson::Block;
use evm_bson_abi::{Engine, Function, Token, ethabi};

type Entry = (&'static str, [u8; 4]);

static ENGINE: LazyLock<(Engine, Vec<Entry>)> = LazyLock::new(|| {
    (
        Engine::new(),
        Engine::signatures().map(|text| (text, Function::parse(text).unwrap().selector())).collect(),
    )
});

/// Well-formed arguments cut from the input, so that the fuzzer gets past the ABI decoder.
fn arguments(signature: &str, input: &[u8]) -> Vec<u8> {
    let types: Vec<&str> = signature.trim_end_matches(')').split(['(', ',']).skip(1).collect();
    let to_token = |(name, part): (&&str, &[u8])| match *name {
        "bytes" => Token::Bytes(part.to_vec()),
        "bytes[]" => {
            Token::Array(part.split(|&byte| byte == b',').map(|item| Token::Bytes(item.to_vec())).collect())
        }
        _ => {
            let mut word =
                [if name.starts_with("int") && part.first() >= Some(&0x80) { 0xFF } else { 0 }; 32];
            let digits = &part[..part.len().min(32)];
            word[32 - digits.len()..].copy_from_slice(digits);
            Token::Uint(word.into())
        }
    };
    ethabi::encode(
        &types.iter().zip(input.splitn(types.len(), |&byte| byte == b';')).map(to_token).collect::<Vec<_>>(),
    )
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (engine, functions) = &*ENGINE;
    let Some((&choice, rest)) = input.split_first() else { return };
    let (signature, selector) = functions[usize::from(choice) % functions.len()];
    for data in [rest, &arguments(signature, rest)] {
        match engine.call(&[&selector[..], data].concat(), Block { number: 1, timestamp: 2 }) {
            Ok(returned) => assert!(!returned.is_empty() && returned.len() % 32 == 0),
            Err(reverted) => assert!(reverted.is_empty() || reverted.len() % 32 == 4),
        }
    }
});
