use alloc::vec::Vec;

use crate::text::{bytes_below, find_nul};
use crate::{Error, MAX_SIZE, Result};

/// A write may ask for this much more room than it uses.
const SLACK: usize = 32;

/// Bytes with room behind them. Writing into a window of known size needs one check, where a `Vec` needs one a push.
#[derive(Clone, Debug)]
pub(super) struct Buffer {
    room: Vec<u8>,
    length: usize,
}

impl Buffer {
    /// Starts with a length prefix's four bytes.
    pub(super) fn new() -> Self {
        let mut room = Vec::with_capacity(256);
        room.extend_from_slice(&[0; 256]);
        Self { room, length: 4 }
    }

    pub(super) fn clear(&mut self) {
        self.length = 4;
    }

    /// Fits `u32` because of the size limit.
    #[inline(always)]
    pub(super) fn position(&self) -> u32 {
        self.length as u32
    }

    pub(super) fn as_slice(&self) -> &[u8] {
        &self.room[..self.length]
    }

    pub(super) fn into_vec(mut self) -> Vec<u8> {
        self.room.truncate(self.length);
        self.room
    }

    #[inline(always)]
    pub(super) fn patch<const N: usize>(&mut self, position: u32, bytes: [u8; N]) {
        self.room[position as usize..][..N].copy_from_slice(&bytes);
    }

    #[inline(always)]
    pub(super) fn put<const N: usize>(&mut self, bytes: [u8; N]) -> Result<()> {
        self.window(N)?.copy_from_slice(&bytes);
        self.length += N;
        Ok(())
    }

    pub(super) fn put_slice(&mut self, bytes: &[u8]) -> Result<()> {
        self.window(bytes.len())?.copy_from_slice(bytes);
        self.length += bytes.len();
        Ok(())
    }

    /// Appends `head`, `text` and a zero, and says whether the text holds a zero of its own.
    #[inline(always)]
    pub(super) fn put_text<const N: usize>(&mut self, head: [u8; N], text: &[u8]) -> Result<bool> {
        let size = text.len();
        if size > 16 {
            return self.put_long_text(&head, text);
        }
        let (head_room, room) = self.window(N + 17)?.split_at_mut(N);
        head_room.copy_from_slice(&head);
        // Short text moves as its two overlapping ends, which beats calling `memcpy`.
        let zeros = if let (Some(first), Some(last)) = (text.first_chunk::<8>(), text.last_chunk::<8>()) {
            room[..8].copy_from_slice(first);
            room[size - 8..size].copy_from_slice(last);
            bytes_below(u64::from_le_bytes(*first), 1) | bytes_below(u64::from_le_bytes(*last), 1)
        } else if let (Some(first), Some(last)) = (text.first_chunk::<4>(), text.last_chunk::<4>()) {
            room[..4].copy_from_slice(first);
            room[size - 4..size].copy_from_slice(last);
            bytes_below(u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last)), 1)
        } else if size > 0 {
            let (first, middle, last) = (text[0], text[size / 2], text[size - 1]);
            (room[0], room[size / 2], room[size - 1]) = (first, middle, last);
            u64::from(first.min(middle).min(last) == 0)
        } else {
            0
        };
        room[size] = 0;
        self.length += N + size + 1;
        Ok(zeros != 0)
    }

    /// Only a name, which has a head of one byte or none, is searched for a zero.
    #[inline(always)]
    fn put_long_text(&mut self, head: &[u8], text: &[u8]) -> Result<bool> {
        let size = head.len() + text.len();
        let room = self.window(size + 1)?;
        room[..head.len()].copy_from_slice(head);
        let body = &mut room[head.len()..size];
        match (text.first_chunk::<16>(), text.last_chunk::<16>()) {
            (Some(first), Some(last)) if text.len() <= 32 => {
                body[..16].copy_from_slice(first);
                body[text.len() - 16..].copy_from_slice(last);
            }
            _ => body.copy_from_slice(text),
        }
        room[size] = 0;
        self.length += size + 1;
        Ok(head.len() <= 1 && find_nul(text).is_some())
    }

    #[inline(always)]
    fn window(&mut self, size: usize) -> Result<&mut [u8]> {
        if size > self.room.len() - self.length {
            self.grow(size)?;
        }
        Ok(&mut self.room[self.length..][..size])
    }

    /// Every byte passes here, so an oversized document fails before it takes the memory.
    #[cold]
    fn grow(&mut self, size: usize) -> Result<()> {
        let needed = self.length.saturating_add(size);
        if needed > MAX_SIZE + SLACK {
            return Err(Error::too_large());
        }
        self.room.resize(needed.max(2 * self.room.len()).clamp(2048, MAX_SIZE + SLACK), 0);
        Ok(())
    }
}
