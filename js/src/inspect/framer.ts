import { isDocument } from '../document/operations.js'
import { Limit } from '../generated/protocol.js'
import { declaredLength, LENGTH_SIZE, SMALLEST, withTrueLength } from './frame.js'
import { concat } from './pieces.js'

/** More than any ABI data, so that what is cut off here is refused as too large. */
const MOST_HELD = 2 * Limit.Document + 4096

/**
 * Cuts a run of bytes into documents by their length prefixes. If the first is damaged, its length may be the damage,
 * so it is not cut off until the run has ended or has grown past any document.
 */
export class Framer {
  private pieces: Uint8Array[] = []
  private size = 0
  private needed = LENGTH_SIZE
  private isTrusted = false

  /** With `ignoresLengths`, everything waits for `end`. */
  constructor(private readonly ignoresLengths = false) {}

  /** No document ends within fewer bytes than these. */
  get missing(): number {
    return this.needed - this.size
  }

  /** The documents that this piece completes. After an impossible length, everything waits for `end`. */
  push(piece: Uint8Array): Uint8Array[] {
    this.pieces.push(piece)
    this.size += piece.length
    return this.size < this.needed ? [] : this.cut()
  }

  /** What is left when the run ends. The last of them may be no whole document. */
  end(): Uint8Array[] {
    this.isTrusted ||= !isDocument(withTrueLength(concat(this.pieces)))
    const documents = [...this.cut(), ...this.pieces]
    Object.assign(this, { pieces: [], size: 0, needed: LENGTH_SIZE, isTrusted: false })
    return documents
  }

  private cut(): Uint8Array[] {
    let bytes = concat(this.pieces)
    const documents = []
    for (this.needed = LENGTH_SIZE; bytes.length >= LENGTH_SIZE; this.needed = LENGTH_SIZE) {
      const length = declaredLength(bytes)
      this.needed = this.ignoresLengths || length < SMALLEST || length > Limit.Document ? MOST_HELD : length
      if (bytes.length < this.needed) break
      this.isTrusted ||= bytes.length >= MOST_HELD || isDocument(bytes.subarray(0, length))
      if (!this.isTrusted) {
        this.needed = MOST_HELD
        break
      }
      documents.push(bytes.subarray(0, this.needed))
      bytes = bytes.subarray(this.needed)
    }
    this.pieces = bytes.length > 0 ? [bytes] : []
    this.size = bytes.length
    return documents
  }
}
