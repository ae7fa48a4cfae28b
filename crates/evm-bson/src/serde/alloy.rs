//! Recognises `alloy-primitives`' types, which serde shows only as bytes.

use alloy_primitives::{Address, I256, U256};

use super::special::{FromRaw, wrong_type};
use crate::{RawValue, Result, subtype};

/// The EVM subtype of `T`, seen through a reference, a box or an option. Else subtype 0.
#[inline(always)]
pub(super) fn subtype_of<T: ?Sized>() -> u8 {
    #[inline(always)]
    fn is<T: ?Sized, U>() -> bool {
        let id = typeid::of::<T>();
        id == typeid::of::<U>()
            || id == typeid::of::<&U>()
            || id == typeid::of::<&&U>()
            || id == typeid::of::<Option<U>>()
            || id == typeid::of::<alloc::boxed::Box<U>>()
    }
    match () {
        () if is::<T, U256>() => subtype::UINT256,
        () if is::<T, I256>() => subtype::INT256,
        () if is::<T, Address>() => subtype::ADDRESS,
        () => subtype::GENERIC,
    }
}

/// `value` as the EVM type of this subtype, if it holds one exactly.
pub(super) fn convert(value: RawValue<'_>, subtype: u8) -> Result<RawValue<'static>> {
    fn exactly<T: FromRaw>(value: RawValue<'_>) -> Result<T> {
        T::from_raw(value).unwrap_or_else(|| Err(wrong_type(value.element_type(), &T::NAME)))
    }
    match subtype {
        subtype::UINT256 => exactly(value).map(RawValue::Uint256),
        subtype::INT256 => exactly(value).map(RawValue::Int256),
        _ => exactly(value).map(RawValue::Address),
    }
}
