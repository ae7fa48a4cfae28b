//! Any signature and any data: what decodes survives `ethabi`'s encoder and decodes again.
#![no_main]

use evm_bson_abi::{Event, Parameters};

/// Most random words are far out of range, so each input byte below 0x80 stands for a whole small word.
fn expand(mut bytes: &[u8]) -> Vec<u8> {
    let mut data = Vec::new();
    while let [first, rest @ ..] = bytes {
        let (raw, rest) = rest.split_at(rest.len().min(usize::from(first.saturating_sub(0x80))));
        data.extend(raw);
        if *first < 0x80 {
            let number = if *first < 0x40 { u16::from(*first) } else { 32 * u16::from(first - 0x40) };
            data.extend([0; 30].into_iter().chain(number.to_be_bytes()));
        }
        bytes = rest;
    }
    data
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (signature, data) = input.split_at(input.iter().position(|&byte| byte == b';').unwrap_or(0));
    let (Ok(signature), data) = (str::from_utf8(signature), expand(data.get(1..).unwrap_or_default())) else {
        return;
    };
    if let Ok(event) = Event::parse(signature) {
        let words = data.as_chunks().0;
        (0..=words.len().min(4))
            .for_each(|count| drop(event.decode_log(&words[..count], &data[32 * count..])));
    }
    let Ok(parameters) = Parameters::parse(signature) else { return };
    if let Ok(tokens) = parameters.decode(&data) {
        assert_eq!(parameters.decode(&parameters.encode(&tokens).unwrap()), Ok(tokens));
    }
});
