/// Builds a [`Document`](crate::Document) from JSON-like syntax.
///
/// A name is a literal, or an expression in parentheses. A value is `null`, `{ … }`, `[ … ]`, or any
/// expression that converts into a [`Value`](crate::Value).
///
/// ```
/// use evm_bson::{Decimal128, doc};
///
/// let price: Decimal128 = "107.78".parse()?;
/// let invoice = doc! { "items": [{ "qty": 1 + 2, "price": price }], "note": null };
/// assert_eq!(invoice.len(), 2);
/// # Ok::<(), evm_bson::Error>(())
/// ```
#[macro_export]
macro_rules! doc {
    ($($fields:tt)*) => {{
        #[allow(unused_mut)]
        let mut document = $crate::Document::new();
        $crate::__doc!(@fields document $($fields)*);
        document
    }};
}

#[doc(hidden)]
#[macro_export]
macro_rules! __doc {
    (@value null) => { $crate::Value::Null };
    (@value { $($fields:tt)* }) => { $crate::Value::Document($crate::doc! { $($fields)* }) };
    (@value [ $($items:tt)* ]) => { $crate::__doc!(@items [] $($items)*) };
    (@value $value:expr) => { $crate::Value::from($value) };

    (@fields $document:ident) => {};
    (@fields $document:ident $name:tt : $value:tt $(, $($rest:tt)*)?) => {
        $document.insert($name, $crate::__doc!(@value $value));
        $crate::__doc!(@fields $document $($($rest)*)?);
    };
    (@fields $document:ident $name:tt : $value:expr $(, $($rest:tt)*)?) => {
        $document.insert($name, $value);
        $crate::__doc!(@fields $document $($($rest)*)?);
    };

    (@items [$($done:expr,)*]) => { $crate::Value::Array(::core::convert::From::from([$($done),*])) };
    (@items [$($done:expr,)*] $value:tt $(, $($rest:tt)*)?) => {
        $crate::__doc!(@items [$($done,)* $crate::__doc!(@value $value),] $($($rest)*)?)
    };
    (@items [$($done:expr,)*] $value:expr $(, $($rest:tt)*)?) => {
        $crate::__doc!(@items [$($done,)* $crate::Value::from($value),] $($($rest)*)?)
    };
}
