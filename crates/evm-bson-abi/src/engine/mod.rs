//! `IBsonEngine`: ABI bytes in, ABI bytes out.

mod arguments;
mod functions;
mod results;

use alloc::vec::Vec;

use evm_bson::Block;

use crate::items::selector;
use arguments::Arguments;
use functions::FUNCTIONS;

/// Answers calls exactly as the `BsonEngine` contract does.
///
/// ```
/// use evm_bson_abi::{Engine, Function, Token};
///
/// let calldata = Function::parse("isLeap(uint16)")?.encode_call(&[Token::Uint(2024.into())])?;
/// let returned = Engine::new().call(&calldata, Default::default()).expect("no revert");
/// assert_eq!(returned[31], 1);
/// # Ok::<(), evm_bson::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Engine {
    selectors: Vec<[u8; 4]>,
}

impl Default for Engine {
    fn default() -> Self {
        Self::new()
    }
}

impl Engine {
    /// Computes the selectors. Keep one engine for many calls.
    pub fn new() -> Self {
        Self { selectors: Self::signatures().map(selector).collect() }
    }

    /// The signature of each function.
    pub fn signatures() -> impl Iterator<Item = &'static str> {
        FUNCTIONS.iter().map(|(signature, _)| *signature)
    }

    /// The return data, or the revert data. That is empty for malformed calldata and unknown selectors.
    pub fn call(&self, calldata: &[u8], block: Block) -> Result<Vec<u8>, Vec<u8>> {
        let index = self.selectors.iter().position(|selector| calldata.starts_with(selector));
        let (signature, function) = FUNCTIONS[index.ok_or_else(Vec::new)?];
        let arguments = Arguments::read(signature, calldata, block).ok_or_else(Vec::new)?;
        function(&arguments)
            .map(|tokens| ethabi::encode(&tokens))
            .map_err(|error| results::revert_data(&error))
    }
}
