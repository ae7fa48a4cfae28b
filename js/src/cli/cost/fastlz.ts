// The size of data after FastLZ at level 1, which is what OP Stack bills by. Nothing is written.

const WINDOW = 8192
const LONGEST_LITERAL = 32
const LONGEST_MATCH = 262

export function fastLzSize(data: Uint8Array): number {
  const seen = new Uint32Array(WINDOW)
  const three = (at: number): number => (data[at] ?? 0) | ((data[at + 1] ?? 0) << 8) | ((data[at + 2] ?? 0) << 16)
  const slot = (at: number): number => (Math.imul(2_654_435_769, three(at)) >>> 19) & (WINDOW - 1)
  /** Each run of literals follows a byte of length. */
  const literals = (count: number): number => count + Math.ceil(count / LONGEST_LITERAL)
  // The format's own compressor stops looking this far from the end.
  const limit = data.length - 13
  let [size, anchor] = [0, 0]
  for (let at = 2; at < limit - 1; at++) {
    const earlier = seen[slot(at)] as number
    seen[slot(at)] = at
    if (at - earlier >= WINDOW || three(at) !== three(earlier)) continue
    // The byte that ends a match is counted, and its first three are not.
    let length = 0
    for (let isSame = true; isSame && at + 3 + length < limit + 9; length++)
      isSame = data[earlier + 3 + length] === data[at + 3 + length]
    size +=
      literals(at - anchor) + 3 * Math.floor((length - 1) / LONGEST_MATCH) + ((length - 1) % LONGEST_MATCH >= 6 ? 3 : 2)
    at += length
    seen[slot(at)] = at++
    seen[slot(at)] = at
    anchor = at + 1
  }
  return size + literals(data.length - anchor)
}
