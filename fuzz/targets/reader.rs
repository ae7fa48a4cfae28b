//! Every way of reading bytes gives the same verdict, and what is valid can be written back.
#![no_main]

use evm_bson::json::{self, Format, Mode, Syntax};
use evm_bson::{Document, RawDocument, bson_utils};

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    let _ = RawDocument::new(body);
    // A right frame lets the fuzzer spend its time on elements.
    let bytes = [&(body.len() as u32 + 5).to_le_bytes()[..], body, &[0]].concat();
    let raw = RawDocument::new(&bytes).unwrap();
    let _ = raw.get_path("a.0.b");
    let (verdict, owned) = (raw.validate(), Document::from_bytes(&bytes));
    assert_eq!(verdict.as_ref().err(), owned.as_ref().err());
    assert_eq!(verdict.is_ok(), evm_bson::from_slice::<Document>(&bytes).is_ok());
    let lenient = bson_utils::from_bytes(&bytes).map(|document| bson_utils::to_bytes(&document).unwrap());
    let Ok(document) = owned else { return };
    let written = document.to_bytes().unwrap();
    assert_eq!(lenient.as_ref(), Ok(&written));
    assert_eq!(evm_bson::to_vec(&document).as_ref(), Ok(&written));

    // Text drops a NaN's payload and sorts a pattern's options, so it is the second pass that must be exact.
    for mode in [Mode::Canonical, Mode::Relaxed, Mode::Shell, Mode::Legacy] {
        let text = json::to_string(&bytes, &Format::new(mode)).unwrap();
        let again = json::parse(&text, Syntax::Any).unwrap();
        assert_eq!(json::to_string(&again, &Format::new(mode)).unwrap(), text);
        assert!(mode != Mode::Canonical || again.len() == written.len());
    }
});
