//! Text and bits agree, and the order is an order.
#![no_main]

use evm_bson::Decimal128;

fn check(decimal: Decimal128) {
    let text = decimal.to_string();
    let again: Decimal128 = text.parse().unwrap();
    assert_eq!((again.to_parts(), again.to_string()), (decimal.to_parts(), text));
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((text, Ok(decimal))) =
        str::from_utf8(bytes).ok().map(|text| (text, text.parse::<Decimal128>()))
    {
        check(decimal);
        // The standard library reads the same text on its own, and must find the same number.
        let [direct, through] = [text, &decimal.to_string()].map(|text| text.parse::<f64>().unwrap());
        assert!(direct == through || (direct.is_nan() && through.is_nan()));
    }
    if let [left, right, ..] = bytes.as_chunks().0 {
        let [left, right] = [*left, *right].map(Decimal128::from_le_bytes);
        check(left);
        assert_eq!(left.compare(right), right.compare(left).map(std::cmp::Ordering::reverse));
        let [low, high] = [left, right].map(|decimal| decimal.to_string().parse::<f64>().unwrap());
        assert!(low >= high || low.is_nan() || high.is_nan() || left.compare(right).unwrap().is_lt());
    }
});
