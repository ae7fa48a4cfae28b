use tiny_keccak::{Hasher, Keccak};

/// Keccak-256, as Solidity's `keccak256` computes it.
pub fn keccak256(bytes: &[u8]) -> [u8; 32] {
    let mut hasher = Keccak::v256();
    hasher.update(bytes);
    let mut hash = [0; 32];
    hasher.finalize(&mut hash);
    hash
}
