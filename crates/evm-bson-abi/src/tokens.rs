//! Decoding into `ethabi`'s tokens.

use alloc::vec::Vec;

use evm_bson::Result;

use crate::{Group, Parameters, Scalar, Token, Visitor, Word};

impl Parameters {
    /// Decodes `data` as [`visit`](Self::visit) does, into tokens.
    pub fn decode(&self, data: &[u8]) -> Result<Vec<Token>> {
        collect(|visitor| self.visit(data, visitor))
    }
}

pub(crate) fn collect<'a>(visit: impl FnOnce(&mut dyn Visitor<'a>) -> Result<()>) -> Result<Vec<Token>> {
    let mut collector = Collector::default();
    visit(&mut collector).map(|()| collector.tokens)
}

#[derive(Default)]
struct Collector {
    tokens: Vec<Token>,
    /// Where each open group starts in `tokens`.
    starts: Vec<usize>,
}

impl<'a> Visitor<'a> for Collector {
    fn scalar(&mut self, scalar: Scalar, word: &'a Word) -> Result<()> {
        self.tokens.push(match scalar {
            Scalar::Uint(_) => Token::Uint(word.into()),
            Scalar::Int(_) => Token::Int(word.into()),
            Scalar::FixedBytes(size) => Token::FixedBytes(word[..usize::from(size)].to_vec()),
            Scalar::Address => Token::Address(ethabi::Address::from_slice(&word[12..])),
            Scalar::Bool => Token::Bool(word[31] == 1),
        });
        Ok(())
    }

    fn bytes(&mut self, bytes: &'a [u8], _: usize) -> Result<()> {
        self.tokens.push(Token::Bytes(bytes.to_vec()));
        Ok(())
    }

    fn string(&mut self, text: &'a str) -> Result<()> {
        self.tokens.push(Token::String(text.into()));
        Ok(())
    }

    fn begin(&mut self, _: Group, _: usize) {
        self.starts.push(self.tokens.len());
    }

    fn end(&mut self, group: Group) {
        let items = self.tokens.split_off(self.starts.pop().unwrap_or_default());
        self.tokens.push(match group {
            Group::Array => Token::Array(items),
            Group::FixedArray => Token::FixedArray(items),
            Group::Tuple => Token::Tuple(items),
        });
    }
}
