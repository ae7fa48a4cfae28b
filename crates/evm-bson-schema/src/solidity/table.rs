//! Lays rows out as the bytes of a table, in lines that each have a comment.

use alloc::{format, string::String, vec, vec::Vec};

use evm_bson::codegen::{Integer as _, Whole};
use evm_bson::{Result, keccak256};

use super::rows::{Block, LONGEST_KEY, Row, Rows, edge};
use crate::invalid;

const WORD: usize = 32;
/// The zeros after the last row reach as far as a row's kind.
const END: usize = 22;

/// Bytes in groups, which are printed with `_` between them.
pub struct Line {
    pub groups: Vec<Vec<u8>>,
    pub note: String,
}

pub struct Table {
    pub lines: Vec<Line>,
    /// Where the head of each block is.
    pub heads: Vec<usize>,
}

impl Table {
    pub fn of(rows: &Rows) -> Result<Self> {
        // Positions lead forward, so a block comes before those that it uses.
        let (mut heads, mut end) = (vec![0; rows.blocks.len()], WORD);
        for (head, block) in heads.iter_mut().zip(&rows.blocks).rev() {
            *head = end;
            end += WORD * (1 + block.rows.len());
        }
        let mut layout = Layout { heads, pool: Vec::new(), pool_start: end + END };
        let mut lines = vec![layout.row(&rows.top, 0)];
        for (index, block) in rows.blocks.iter().enumerate().rev() {
            layout.block(block, layout.heads[index], &mut lines);
        }
        lines.push(Line { groups: vec![vec![0; END]], note: "The end of the rows.".into() });
        if layout.pool_end() > usize::from(u16::MAX) {
            return Err(invalid("its table would pass 64 KiB, which no contract can hold: split the type"));
        }
        lines.append(&mut layout.pool);
        Ok(Self { lines, heads: layout.heads })
    }
}

struct Layout {
    heads: Vec<usize>,
    pool: Vec<Line>,
    pool_start: usize,
}

impl Layout {
    fn block(&mut self, block: &Block, head: usize, lines: &mut Vec<Line>) {
        let position = |index: usize| head + WORD * (1 + index);
        let mut named: Vec<_> = block.rows[..block.indexed]
            .iter()
            .enumerate()
            .map(|(index, row)| (key(row), position(index)))
            .collect();
        let rows: Vec<Line> =
            block.rows.iter().enumerate().map(|(index, row)| self.row(row, position(index))).collect();
        for other in &block.other_names {
            // Nothing asks such a row for more than its key and its kind.
            let line = Line { groups: groups(other, [0; 3]), note: other.note.clone() };
            named.push((key(other), self.pooled(line)));
        }
        let (slots, index) = index(&named, head);
        let is_searched = block.rows.first().is_none_or(|row| row.name.is_some());
        let index = if is_searched {
            self.pooled(Line { groups: vec![index], note: format!("{}: its index.", block.note) }) - head
        } else {
            0
        };
        let numbers = [block.rows.len(), index, slots, WORD * block.words].map(short);
        let parameter =
            if is_searched { block.drops_unknown.into() } else { block.least_bytes.min(255) as u8 };
        let start = [vec![0; 23], vec![parameter]];
        let unknown = if block.drops_unknown { ", which drops unknown fields" } else { "" };
        lines.push(Line {
            groups: start.into_iter().chain(numbers).collect(),
            note: format!("{}{unknown}:", block.note),
        });
        lines.extend(rows.into_iter().map(|line| Line { note: format!("  {}", line.note), ..line }));
    }

    fn row(&mut self, row: &Row, position: usize) -> Line {
        let block = row.block.map(|index| self.heads[index]);
        let limits = row.limits.map(|(min, max)| {
            self.pooled(Line { groups: limits(min, max), note: format!("From {min} to {max}.") })
        });
        let long_name = row.name.clone().filter(|name| name.len() > LONGEST_KEY).unwrap_or_default();
        let extra = (!long_name.is_empty() || !row.default.is_empty()).then(|| {
            let groups = vec![short(long_name.len()), long_name, row.default.clone()];
            self.pooled(Line { groups, note: format!("The long name or the default of {}.", row.note) })
        });
        let positions = [extra, block, limits].map(|target| target.map_or(0, |target| target - position));
        Line { groups: groups(row, positions), note: row.note.clone() }
    }

    /// The position of these bytes in the pool, where they stand once.
    fn pooled(&mut self, line: Line) -> usize {
        let index = self.pool.iter().position(|other| other.groups == line.groups).unwrap_or_else(|| {
            self.pool.push(line);
            self.pool.len() - 1
        });
        self.pool_start + size_of_lines(&self.pool[..index])
    }

    fn pool_end(&self) -> usize {
        self.pool_start + size_of_lines(&self.pool)
    }
}

fn size_of_lines(lines: &[Line]) -> usize {
    lines.iter().flat_map(|line| &line.groups).map(Vec::len).sum()
}

fn groups(row: &Row, positions: [usize; 3]) -> Vec<Vec<u8>> {
    let key = key(row);
    let start = [
        vec![row.type_byte],
        key[..18].into(),
        vec![key[18], row.form as u8, row.kind as u8, row.flags, row.parameter],
    ];
    start.into_iter().chain(positions.map(short)).chain([short(WORD * row.member)]).collect()
}

/// `Table::of` refuses a table in which a position would be cut.
fn short(number: usize) -> Vec<u8> {
    (number as u16).to_be_bytes().into()
}

/// Bytes 1 to 19 of a row.
fn key(row: &Row) -> [u8; 19] {
    let mut key = [0; 19];
    match &row.name {
        Some(name) if name.len() > LONGEST_KEY => key[..18].copy_from_slice(&keccak256(name)[..18]),
        Some(name) => {
            key[..name.len()].copy_from_slice(name);
            key[18] = name.len() as u8 + 2;
        }
        None => {}
    }
    key
}

/// A hash table with linear probing, and its count of slots. Of the sizes tried, the one with the shortest longest run
/// wins, since a sender chooses the names that are looked up.
fn index(named: &[([u8; 19], usize)], head: usize) -> (usize, Vec<u8>) {
    let filled = |slots: usize| {
        let mut table = vec![0; slots + named.len() + 1];
        for (key, position) in named {
            let home = key.iter().fold(0, |rest, &byte| (rest << 8 | usize::from(byte)) % slots);
            let free = table[home..].iter().position(|&slot| slot == 0).unwrap_or(0);
            table[home + free] = position - head;
        }
        let used = table.iter().rposition(|&slot| slot != 0).map_or(0, |last| last + 1);
        table.truncate(slots.max(used + 1));
        (slots, table)
    };
    let longest_run =
        |(_, table): &(usize, Vec<usize>)| table.split(|&slot| slot == 0).map(<[usize]>::len).max();
    let least = named.len() * 3 / 2 + 1;
    let (slots, table) = (least..least + 8).map(filled).min_by_key(longest_run).unwrap_or_default();
    (slots, table.into_iter().flat_map(short).collect())
}

/// A size, then the least value and the span in that many bytes each.
fn limits(min: Whole, max: Whole) -> Vec<Vec<u8>> {
    if min == 0u8.to_whole() && max == edge(false) {
        return vec![vec![0]];
    }
    let word = |limit: Whole| limit.to_word(limit < 0u8.to_whole(), 256).unwrap_or_default();
    let (least, greatest) = (word(min), word(max));
    let (mut span, mut borrow) = ([0; WORD], false);
    for index in (0..WORD).rev() {
        let difference = i16::from(greatest[index]) - i16::from(least[index]) - i16::from(borrow);
        (span[index], borrow) = (difference as u8, difference < 0);
    }
    let fits = |size: &usize| {
        min.to_word(true, 8 * *size as u32).is_ok() && span[..WORD - size].iter().all(|&byte| byte == 0)
    };
    let size = (1..WORD).find(fits).unwrap_or(WORD);
    vec![vec![size as u8], least[WORD - size..].into(), span[WORD - size..].into()]
}
