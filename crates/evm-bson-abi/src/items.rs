//! Functions and events.

use alloc::{format, vec::Vec};

use evm_bson::{ErrorKind, Result, keccak256};

use crate::declaration::event_signature;
use crate::decode::Decoder;
use crate::parameters::{Shape, malformed, parse_signature};
use crate::{Parameters, Scalar, Token, Visitor, Word, tokens};

/// A function's selector and inputs. For its result, use [`Parameters`].
#[derive(Clone, Debug)]
pub struct Function {
    selector: [u8; 4],
    inputs: Parameters,
}

impl Function {
    /// Reads a canonical signature, such as `submit(bytes,uint256)`.
    pub fn parse(signature: &str) -> Result<Self> {
        let (name, inputs, indexed) = parse_signature(signature)?;
        if name.is_empty() || indexed.contains(&true) {
            return Err(malformed(signature));
        }
        Ok(Self { selector: selector(signature), inputs })
    }

    /// The first four bytes of its calldata.
    pub fn selector(&self) -> [u8; 4] {
        self.selector
    }

    /// The selector, then the arguments.
    pub fn encode_call(&self, arguments: &[Token]) -> Result<Vec<u8>> {
        Ok([&self.selector[..], &self.inputs.encode(arguments)?].concat())
    }

    /// The arguments of a call to this function.
    pub fn decode_call(&self, calldata: &[u8]) -> Result<Vec<Token>> {
        match calldata.strip_prefix(&self.selector) {
            Some(arguments) => self.inputs.decode(arguments),
            None => Err(ErrorKind::InvalidAbiData.because("the calldata has another selector")),
        }
    }
}

pub(crate) fn selector(signature: &str) -> [u8; 4] {
    keccak256(signature.as_bytes()).as_chunks().0[0]
}

/// An event's topic and parameters.
#[derive(Clone, Debug)]
pub struct Event {
    topic: Option<Word>,
    parameters: Parameters,
    indexed: Vec<bool>,
}

impl Event {
    /// Reads an event as Solidity declares it; the keyword and the parameters' names are optional. With no name of
    /// its own, or with `anonymous` after it, the event is anonymous.
    ///
    /// ```
    /// use evm_bson::{Document, doc};
    /// use evm_bson_abi::{Event, Parameters, Token};
    ///
    /// let submitted = Event::parse("event Submitted(address indexed sender, bytes invoice)")?;
    /// # let payload = Token::Bytes(doc! { "id": "INV-417", "items": [{ "qty": 3 }] }.to_bytes()?);
    /// # let data = Parameters::parse("(bytes)")?.encode(&[payload])?;
    /// # let topics = [submitted.topic().unwrap(), [0; 32]];
    /// // `topics` and `data` are those of a log from a node.
    /// let values = submitted.decode_log(&topics, &data)?;
    /// let [Token::Address(_sender), Token::Bytes(payload)] = &values[..] else { unreachable!() };
    /// let invoice = Document::from_bytes(payload)?;
    /// assert_eq!(invoice["id"].as_str(), Some("INV-417"));
    /// assert_eq!(invoice["items"][0]["qty"].as_i64(), Some(3));
    /// # Ok::<(), evm_bson::Error>(())
    /// ```
    pub fn parse(signature: &str) -> Result<Self> {
        let signature = &event_signature(signature).ok_or_else(|| malformed(signature))?;
        let (name, parameters, indexed) = parse_signature(signature)?;
        // Only `indexed` can follow a space, so dropping both leaves the canonical signature.
        let mut canonical = Vec::new();
        for (index, part) in signature.as_bytes().split(|&byte| byte == b' ').enumerate() {
            canonical.extend_from_slice(&part[if index == 0 { 0 } else { "indexed".len() }..]);
        }
        Ok(Self { topic: (!name.is_empty()).then(|| keccak256(&canonical)), parameters, indexed })
    }

    /// The first topic of its logs, unless it is anonymous.
    pub fn topic(&self) -> Option<Word> {
        self.topic
    }

    /// A log's values in declared order. An indexed value that is not a scalar is only its 32-byte hash.
    pub fn decode_log(&self, topics: &[Word], data: &[u8]) -> Result<Vec<Token>> {
        tokens::collect(|visitor| self.visit_log(topics, data, visitor))
    }

    /// As [`decode_log`](Self::decode_log), into a visitor.
    pub fn visit_log<'a>(
        &self,
        topics: &'a [Word],
        data: &'a [u8],
        visitor: &mut dyn Visitor<'a>,
    ) -> Result<()> {
        let expected = usize::from(self.topic.is_some()) + self.indexed.iter().filter(|&&is| is).count();
        if topics.len() != expected {
            return Err(ErrorKind::InvalidAbiData
                .because(format!("expected {expected} topics, got {}", topics.len())));
        }
        let mut topics = topics.iter();
        if self.topic.is_some_and(|topic| topics.next() != Some(&topic)) {
            return Err(ErrorKind::InvalidAbiData.because("the log has another event's topic"));
        }
        let (mut decoder, mut head) = (Decoder::new(data, visitor)?, 0);
        for (index, (item, &is_indexed)) in self.parameters.0.iter().zip(&self.indexed).enumerate() {
            let outcome = match (is_indexed.then(|| topics.next()).flatten(), &item.shape) {
                (Some(topic), Shape::Scalar(scalar)) => decoder.scalar(*scalar, topic),
                (Some(hash), _) => decoder.scalar(Scalar::FixedBytes(32), hash),
                (None, _) => decoder.value(item, 0, head).map(|()| head += item.head_size()),
            };
            outcome.map_err(|error| error.within_item(index))?;
        }
        Ok(())
    }
}
