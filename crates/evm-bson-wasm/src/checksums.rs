//! Recent addresses with their checksums. Logs repeat addresses, and a checksum costs as much as a small document.

use evm_bson::Address;

const SLOTS: usize = 256;

type Text = [u8; 42];

pub struct Checksums(Box<[Option<(Address, Text)>]>);

impl Default for Checksums {
    fn default() -> Self {
        Self(vec![None; SLOTS].into_boxed_slice())
    }
}

impl Checksums {
    pub fn of(&mut self, address: Address) -> &Text {
        // Byte by byte, `==` would cost a call to `memcmp`.
        let words = |address: &Address| -> [u32; 5] {
            core::array::from_fn(|index| u32::from_le_bytes(address.0.as_chunks().0[index]))
        };
        let slot = &mut self.0[usize::from(address.0[19])];
        slot.take_if(|(kept, _)| {
            words(kept).into_iter().zip(words(&address)).any(|(left, right)| left != right)
        });
        &slot.get_or_insert_with(|| (address, address.to_checksummed())).1
    }
}
