//! Checks tokens against their types, which `ethabi::encode` does not.

use alloc::{format, vec::Vec};

use evm_bson::{ErrorKind, Result};

use crate::decode::too_large;
use crate::parameters::{Shape, Type};
use crate::{MAX_DATA, Parameters, Scalar, Token};

impl Parameters {
    /// Encodes values, each of which must be of its type and fit it.
    pub fn encode(&self, tokens: &[Token]) -> Result<Vec<u8>> {
        if check_all(&mut self.0.iter(), self.0.len(), tokens)? > MAX_DATA {
            return Err(too_large());
        }
        Ok(ethabi::encode(tokens))
    }
}

/// Returns the size of the encoding.
fn check_all(types: &mut dyn Iterator<Item = &Type>, count: usize, tokens: &[Token]) -> Result<usize> {
    if tokens.len() != count {
        return Err(
            ErrorKind::InvalidLength.because(format!("expected {count} values, got {}", tokens.len()))
        );
    }
    types.zip(tokens).enumerate().try_fold(0usize, |size, (index, (item, token))| {
        let offset = if item.size.is_none() { 32 } else { 0 };
        Ok(size
            .saturating_add(offset)
            .saturating_add(check(item, token).map_err(|error| error.within_item(index))?))
    })
}

fn check(item: &Type, token: &Token) -> Result<usize> {
    match (&item.shape, token) {
        (Shape::Scalar(scalar), _) => check_scalar(*scalar, token).map(|()| 32),
        (Shape::Bytes(_), Token::Bytes(bytes)) => Ok(32 + bytes.len().next_multiple_of(32)),
        (Shape::String, Token::String(text)) => Ok(32 + text.len().next_multiple_of(32)),
        (Shape::Tuple(items), Token::Tuple(tokens)) => check_all(&mut items.iter(), items.len(), tokens),
        (Shape::Array(item, Some(count)), Token::FixedArray(tokens)) => {
            check_all(&mut core::iter::repeat(&**item), *count, tokens)
        }
        (Shape::Array(item, None), Token::Array(tokens)) => {
            check_all(&mut core::iter::repeat(&**item), tokens.len(), tokens)
                .map(|size| size.saturating_add(32))
        }
        _ => Err(ErrorKind::WrongType.into()),
    }
}

fn check_scalar(scalar: Scalar, token: &Token) -> Result<()> {
    let fits = match (scalar, token) {
        (Scalar::Uint(_), Token::Uint(number)) | (Scalar::Int(_), Token::Int(number)) => {
            scalar.holds(&(*number).into())
        }
        (Scalar::FixedBytes(size), Token::FixedBytes(bytes)) => bytes.len() == usize::from(size),
        (Scalar::Address, Token::Address(_)) | (Scalar::Bool, Token::Bool(_)) => true,
        _ => return Err(scalar.misfit(ErrorKind::WrongType)),
    };
    if fits { Ok(()) } else { Err(scalar.misfit(ErrorKind::OutOfRange)) }
}
