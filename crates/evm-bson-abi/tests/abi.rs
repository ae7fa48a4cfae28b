//! The strict decoder, on each input that `ethabi`'s own gets wrong. JavaScript's tests compare the rest with viem.

use evm_bson::{ErrorKind, keccak256};
use evm_bson_abi::{Event, Function, Parameters, Token, Word};

fn word(number: u64) -> Word {
    evm_bson::U256::from(u128::from(number)).0
}

fn decode(types: &str, words: &[Word]) -> Result<Vec<Token>, ErrorKind> {
    Parameters::parse(types)
        .and_then(|types| types.decode(words.as_flattened()))
        .map_err(|error| error.kind())
}

#[test]
fn a_word_must_be_a_value_of_its_type() {
    for (types, value) in [
        ("(uint8)", word(300)),
        ("(bool)", word(2)),
        ("(int8)", word(128)),
        ("(address)", [1; 32]),
        ("(bytes4)", word(1)),
    ] {
        assert_eq!(decode(types, &[value]), Err(ErrorKind::InvalidAbiData), "{types}");
    }
    assert_eq!(decode("(string)", &[word(32), word(1), [0xFF; 32]]), Err(ErrorKind::InvalidUtf8));
}

#[test]
fn offsets_and_counts_cannot_leave_the_data_or_multiply_the_work() {
    assert_eq!(decode("(bytes)", &[word(0xFFFF_FFFF)]), Err(ErrorKind::Truncated));
    assert_eq!(decode("(uint256[])", &[word(32), word(3), word(0)]), Err(ErrorKind::Truncated));
    let level = [vec![word(100)], vec![word(3200); 100]].concat();
    assert_eq!(
        decode("(uint256[][][][])", &[vec![word(32)], level.repeat(4)].concat()),
        Err(ErrorKind::TooLarge)
    );
}

#[test]
fn the_last_value_may_lack_its_padding() {
    let data = [&word(32)[..], &word(2), b"hi"].concat();
    assert_eq!(Parameters::parse("(string)").unwrap().decode(&data), Ok(vec![Token::String("hi".into())]));
}

#[test]
fn only_real_types_parse() {
    let deep = format!("(uint8{})", "[]".repeat(33));
    for types in [
        "(Order)",
        "(uint)",
        "(uint7)",
        "(uint264)",
        "(bytes33)",
        "(bytes0)",
        "(bool[0])",
        "(())",
        "(bool,)",
        "(bool[9999999])",
        &deep,
    ] {
        assert_eq!(decode(types, &[]), Err(ErrorKind::InvalidAbi), "{types}");
    }
}

#[test]
fn a_token_must_fit_its_type() {
    let encode = |token| Function::parse("f(uint8)").unwrap().encode_call(&[token]).unwrap_err().kind();
    assert_eq!(
        [encode(Token::Uint(256.into())), encode(Token::Bool(true))],
        [ErrorKind::OutOfRange, ErrorKind::WrongType]
    );
}

#[test]
fn a_log_keeps_unnamed_values_apart_and_an_indexed_string_is_its_hash() {
    let event = Event::parse("Said(uint8,string indexed,uint8)").unwrap();
    let topics = [keccak256(b"Said(uint8,string,uint8)"), keccak256(b"hi")];
    let data = [word(1), word(2)].concat();
    let expected = vec![Token::Uint(1.into()), Token::FixedBytes(topics[1].to_vec()), Token::Uint(2.into())];
    assert_eq!(event.decode_log(&topics, &data), Ok(expected));
    assert_eq!(event.decode_log(&topics[..1], &data).unwrap_err().kind(), ErrorKind::InvalidAbiData);
    assert_eq!(event.decode_log(&[word(0), word(0)], &data).unwrap_err().kind(), ErrorKind::InvalidAbiData);
}
