//! Events as people write them.

use evm_bson::keccak256;
use evm_bson_abi::Event;

#[test]
fn names_spaces_and_aliases_leave_the_topic_alone() {
    for (declaration, canonical) in [
        ("event Paid(address indexed from, uint amount);", "Paid(address,uint256)"),
        (" Paid (\n\taddress from,\r\n\tint[2] amounts\n)", "Paid(address,int256[2])"),
        ("Paid((uint a, bytes b)[] indexed lines, (bool c) flags)", "Paid((uint256,bytes)[],(bool))"),
        ("event(bytes indexedData)", "event(bytes)"),
    ] {
        assert_eq!(Event::parse(declaration).unwrap().topic(), Some(keccak256(canonical.as_bytes())));
    }
    assert_eq!(Event::parse("event Paid(uint a) anonymous;").unwrap().topic(), None);
}

#[test]
fn a_slip_is_refused_rather_than_read_as_a_name() {
    for declaration in
        ["E(uint a indexed)", "E(uint a b)", "E(uint [] a)", "E(uint a) view", "E(uint a,)", "E F(uint)"]
    {
        assert!(Event::parse(declaration).is_err(), "{declaration}");
    }
}
