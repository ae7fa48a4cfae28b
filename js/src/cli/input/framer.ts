import { Limit } from '../../generated/protocol.js'

/** More than any ABI data, so that what is cut off here is refused as too large. */
const MOST_HELD = 2 * Limit.Document + 4096

/** Cuts a run of bytes into documents by their length prefixes. Checking them is left to Wasm. */
export class Framer {
  private pieces: Uint8Array[] = []
  private size = 0
  private needed = 4

  /** With `ignoresLengths`, everything waits for `rest`. */
  constructor(private readonly ignoresLengths = false) {}

  /** Whether part of a document is waiting for its rest. */
  get isMidway(): boolean {
    return this.size > 0
  }

  /** The documents that this piece completes. After an impossible length, everything waits for `rest`. */
  push(piece: Uint8Array): Buffer[] {
    this.pieces.push(piece)
    this.size += piece.length
    if (this.size < this.needed) return []
    let bytes = this.rest()
    const documents = []
    for (this.needed = 4; bytes.length >= 4; this.needed = 4) {
      const length = bytes.readInt32LE()
      this.needed = this.ignoresLengths || length < 5 || length > Limit.Document ? MOST_HELD : length
      if (bytes.length < this.needed) break
      documents.push(bytes.subarray(0, this.needed))
      bytes = bytes.subarray(this.needed)
    }
    this.pieces = [bytes]
    this.size = bytes.length
    return documents
  }

  /** Takes out what is waiting, which is no whole document. */
  rest(): Buffer {
    const bytes = Buffer.concat(this.pieces)
    this.pieces = []
    this.size = 0
    this.needed = 4
    return bytes
  }
}
