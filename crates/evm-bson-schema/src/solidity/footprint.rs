//! Which arrays must share the blanks of absent structs.
//!
//! Memory costs gas by its square, and a null of two bytes can stand for a struct of a hundred words. Sharing one blank
//! bounds that, but a contract must then not write into it, so it is kept for the arrays that need it.

use alloc::collections::BTreeMap;
use alloc::{rc::Rc, vec::Vec};

use crate::model::{Array, Composite, Document, Presence, Slot, Type};

/// Words of blanks that a byte of payload may stand for.
const WORDS_PER_BYTE: usize = 2;
/// Words of blanks that an array with a `max` may take in all, whatever its payload: about 45,000 gas of memory.
const BOUNDED_WORDS: usize = 4096;

/// All in words, but `least_bytes`.
#[derive(Clone, Copy, Default)]
struct Footprint {
    /// Of the type's own blank.
    blank: usize,
    /// The most that the blanks inside one value can take, outside its arrays.
    blanks_inside: usize,
    /// The most that blanks can take in those of its arrays whose bytes do not pay for them.
    unpaid: usize,
    least_bytes: usize,
}

#[derive(Default)]
pub struct Footprints(BTreeMap<*const Document, Footprint>);

impl Footprints {
    pub fn must_share(&mut self, array: &Array) -> bool {
        self.array(array).unpaid > BOUNDED_WORDS
    }

    fn array(&mut self, array: &Array) -> Footprint {
        let item = self.slot(&array.item, false);
        // An item's type byte and the terminator of its key.
        let is_paid = item.blanks_inside <= WORDS_PER_BYTE * (item.least_bytes + 2) && item.unpaid == 0;
        let each = if is_paid { 0 } else { item.blanks_inside.saturating_add(item.unpaid) };
        Footprint { unpaid: each.saturating_mul(array.length.max), least_bytes: 5, ..Footprint::default() }
    }

    fn slot(&mut self, slot: &Slot, is_optional: bool) -> Footprint {
        let own = match &slot.ty {
            Type::Array(array) => self.array(array),
            Type::Composite(composite) => self.composite(composite),
            _ => Footprint::default(),
        };
        if !is_optional && !slot.is_nullable {
            return own;
        }
        Footprint { blanks_inside: own.blank.max(own.blanks_inside), least_bytes: 0, ..own }
    }

    fn composite(&mut self, composite: &Composite) -> Footprint {
        if let Composite::Document(document) = composite {
            return self.document(document);
        }
        let members = composite.variants().map(|(.., members)| members).unwrap_or_default();
        let members: Vec<Footprint> = members.iter().map(|member| self.composite(member)).collect();
        let blank =
            members.iter().fold(1, |sum: usize, member| sum.saturating_add(member.blank).saturating_add(1));
        let most = |part: fn(&Footprint) -> usize| members.iter().map(part).max().unwrap_or(0);
        Footprint {
            blank,
            blanks_inside: blank.saturating_add(most(|member| member.blanks_inside)),
            unpaid: most(|member| member.unpaid),
            least_bytes: members.iter().map(|member| member.least_bytes).min().unwrap_or(0),
        }
    }

    fn document(&mut self, document: &Rc<Document>) -> Footprint {
        if let Some(&known) = self.0.get(&Rc::as_ptr(document)) {
            return known;
        }
        let mut sum = Footprint { least_bytes: 5, ..Footprint::default() };
        for field in &document.fields {
            let own = self.slot(&field.slot, field.is_optional());
            let words = 1 + usize::from(field.is_optional()) + usize::from(field.slot.is_nullable);
            sum.blank = sum.blank.saturating_add(own.blank).saturating_add(words);
            sum.blanks_inside = sum.blanks_inside.saturating_add(own.blanks_inside);
            sum.unpaid = sum.unpaid.saturating_add(own.unpaid);
            if field.presence == Presence::Required {
                sum.least_bytes =
                    (sum.least_bytes + field.stored().len() + 2 + own.least_bytes).min(evm_bson::MAX_SIZE);
            }
        }
        self.0.insert(Rc::as_ptr(document), sum);
        sum
    }
}
