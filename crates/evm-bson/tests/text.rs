//! What only the Rust API offers for Extended JSON. The flavours are tested through the npm package.

use evm_bson::json::{self, Format, Stream, Syntax};
use evm_bson::{ErrorKind, RawValue, doc};

fn read_in_pieces(text: &[u8], size: usize) -> evm_bson::Result<Vec<Vec<u8>>> {
    let (mut stream, mut documents) = (Stream::new(Syntax::Any), Vec::new());
    for piece in text.chunks(size).map(Some).chain([None]) {
        match piece {
            Some(piece) => stream.push(piece),
            None => stream.end(),
        }
        while let Some(document) = stream.next_document()? {
            documents.push(document.to_vec());
        }
    }
    Ok(documents)
}

#[test]
fn a_converter_replaces_a_type_and_a_prefix_starts_every_line() {
    let as_percent = |value: RawValue<'_>| {
        if let RawValue::Double(share) = value { Some(format!("\"{}%\"", share * 100.0)) } else { None }
    };
    let mut format = Format::default();
    format.converter = Some(&as_percent);
    (format.indent, format.line_prefix) = ("  ", "> ");
    let text = json::to_string(&doc! { "rates": [0.25, 3] }.to_bytes().unwrap(), &format).unwrap();
    assert_eq!(text, "> {\n>   \"rates\": [\n>     \"25%\",\n>     3\n>   ]\n> }");
}

#[test]
fn a_stream_gives_the_same_documents_wherever_it_is_cut() {
    let text = "\u{feff}[{a: 'é🚀'}, /* note */ {a: {$regex: 'x', $options: 'i'}},]\r\n{a: 1e3} // end";
    let expected =
        ["{a: 'é🚀'}", "{a: /x/i}", "{a: 1000.0}"].map(|text| json::parse(text, Syntax::Any).unwrap());
    for size in 1..=text.len() {
        assert_eq!(read_in_pieces(text.as_bytes(), size).unwrap(), expected);
    }
}

#[test]
fn a_stream_counts_lines_and_columns_across_pieces() {
    for size in 1..20 {
        let error = read_in_pieces("{a: 1}\r\n\r\n{'é': ?}".as_bytes(), size).unwrap_err();
        assert_eq!((error.kind(), error.line_column()), (ErrorKind::InvalidJson, Some((3, 7))));
        let error = read_in_pieces(b"{a: 1}\n{a: 'caf\xe9'}", size).unwrap_err();
        assert_eq!((error.kind(), error.line_column()), (ErrorKind::InvalidUtf8, Some((2, 9))));
    }
}

#[test]
fn a_long_comment_may_be_cut_wherever_it_stands() {
    let tokens = "{ a : new Date ( 5 ) , b : MinKey ( ) , c : { $type : '00' , $binary : '' } , d : Code ( 'f' , { } ) }";
    let text = tokens.replace(' ', &format!(" /*{}*/ ", "-".repeat(80)));
    assert_eq!(read_in_pieces(text.as_bytes(), 1), Ok(vec![json::parse(tokens, Syntax::Any).unwrap()]));
    assert_eq!(read_in_pieces(b"{} /* {}", 1).unwrap_err().detail(), "the comment never ends");
}

#[test]
fn a_long_legacy_value_may_be_cut_before_its_shape_is_known() {
    let text = format!(
        r#"{{"a": {{"$binary": "{0}", "$type": "00"}}, "b": {{"$type": "80", "$binary": "{0}"}}}}"#,
        "AAAA".repeat(30)
    );
    assert_eq!(read_in_pieces(text.as_bytes(), 1), Ok(vec![json::parse(&text, Syntax::Any).unwrap()]));
}
