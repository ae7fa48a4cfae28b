//! What parses is valid BSON, strict text means the same when read leniently, and pieces change nothing.
#![no_main]

use evm_bson::RawDocument;
use evm_bson::json::{self, Parser, Stream, Syntax};

fn stream(text: &[u8], piece_size: usize) -> (Vec<Vec<u8>>, Option<evm_bson::Error>) {
    let (mut stream, mut documents) = (Stream::new(Syntax::Any), Vec::new());
    for piece in text.chunks(piece_size).map(Some).chain([None]) {
        match piece {
            Some(piece) => stream.push(piece),
            None => stream.end(),
        }
        loop {
            match stream.next_document() {
                Ok(Some(document)) => documents.push(document.to_vec()),
                Ok(None) => break,
                Err(error) => return (documents, Some(error)),
            }
        }
    }
    (documents, None)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let whole = stream(bytes, bytes.len().max(1));
    assert_eq!(stream(bytes, 7), whole);
    let Ok(text) = str::from_utf8(bytes) else { return };
    let _ = Parser::new(Syntax::Any).parse_value(text);
    let lenient = json::parse(text, Syntax::Any);
    if let Ok(document) = &lenient {
        RawDocument::new(document).unwrap().validate().unwrap();
        assert_eq!(whole, (vec![document.clone()], None));
    }
    // Only `$regex` with `$options` is a document in one syntax and a value in the other.
    if let (Ok(strict), false) = (json::parse(text, Syntax::Strict), text.contains("$regex")) {
        assert_eq!(lenient, Ok(strict));
    }
});
