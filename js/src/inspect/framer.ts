import { Limit } from '../generated/protocol.js'
import { declaredLength, LENGTH_SIZE, SMALLEST } from './frame.js'
import { concat } from './pieces.js'

/** More than any ABI data, so that what is cut off here is refused as too large. */
const MOST_HELD = 2 * Limit.Document + 4096

/** Cuts a run of bytes into documents by their length prefixes. Checking them is left to Wasm. */
export class Framer {
  private pieces: Uint8Array[] = []
  private size = 0
  private needed = LENGTH_SIZE

  /** With `ignoresLengths`, everything waits for `rest`. */
  constructor(private readonly ignoresLengths = false) {}

  /** Whether part of a document is waiting for its rest. */
  get isMidway(): boolean {
    return this.size > 0
  }

  /** No document ends within fewer bytes than these. */
  get missing(): number {
    return this.needed - this.size
  }

  /** The documents that this piece completes. After an impossible length, everything waits for `rest`. */
  push(piece: Uint8Array): Uint8Array[] {
    this.pieces.push(piece)
    this.size += piece.length
    if (this.size < this.needed) return []
    let bytes = this.rest()
    const documents = []
    for (; bytes.length >= LENGTH_SIZE; this.needed = LENGTH_SIZE) {
      const length = declaredLength(bytes)
      this.needed = this.ignoresLengths || length < SMALLEST || length > Limit.Document ? MOST_HELD : length
      if (bytes.length < this.needed) break
      documents.push(bytes.subarray(0, this.needed))
      bytes = bytes.subarray(this.needed)
    }
    this.pieces = bytes.length > 0 ? [bytes] : []
    this.size = bytes.length
    return documents
  }

  /** Takes out what is waiting, which is no whole document. */
  rest(): Uint8Array {
    const bytes = concat(this.pieces)
    this.pieces = []
    this.size = 0
    this.needed = LENGTH_SIZE
    return bytes
  }
}
