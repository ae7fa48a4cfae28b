import { checkAttached } from '../base/checks.js'
import { cloned, MARK } from '../base/clones.js'
import { tooLarge } from '../base/error.js'
import { Limit, type Tag } from '../generated/protocol.js'
import { LONGEST_NAME, type Name, nameOf } from './names.js'
import type { Runtime } from './runtime.js'
import { findLoneSurrogate, loneSurrogate, nodeBuffer, unitAt, writeUtf8 } from './text-coding.js'

const FIRST_CAPACITY = 8192
const SHORT_TAPE = 256
const LARGEST_KEPT = 1 << 20
/** No tape of a document, or of ABI data, that is within its own limit is this long. */
const LONGEST = 2.5 * Limit.Document
/** Room for any payload of a fixed size, kept free after every head and every text. */
const SLACK = 48
/** Up to this length a loop beats a call to `TextEncoder`. */
const SHORT_TEXT = 96

let spare: TapeWriter | undefined

/** The tape to Wasm; `from_js.rs` describes it. It is built outside Wasm, because user code runs meanwhile. */
export class TapeWriter {
  position = 0
  private lastName: Name = nameOf('')
  private bytes = new Uint8Array(FIRST_CAPACITY)
  private view = new DataView(this.bytes.buffer)
  private node = nodeBuffer()?.from(this.bytes.buffer)
  /** Making a view costs more than copying a short tape, so one is kept. */
  private front = this.bytes.subarray(0, SHORT_TAPE)
  private limit = FIRST_CAPACITY - SLACK

  /** An empty tape. A call made from inside another gets its own. */
  static take(): TapeWriter {
    const tape = spare ?? new TapeWriter()
    spare = undefined
    tape.position = 0
    return tape
  }

  /** Loads the tape as the next call's input, and gives it up. */
  send(wasm: Runtime): number {
    const length = this.position
    const address = wasm.reserve(Math.max(length, SHORT_TAPE))
    wasm.memory.bytes.set(length > SHORT_TAPE ? this.bytes.subarray(0, length) : this.front, address)
    if (this.bytes.length <= LARGEST_KEPT) spare = this
    return length
  }

  /** Starts a value, and returns where its tag goes once that is known. */
  head(): number {
    this.ensure(1)
    return this.position++
  }

  /** As `head`, for a field. */
  namedHead(text: string): number {
    const head = this.position
    // Documents repeat their shapes, so the name that followed the last one before is the first guess.
    let name = this.lastName.next
    if (name.text !== text) name = this.lastName.next = nameOf(text)
    this.lastName = name
    if (name.size === 0) {
      if (text === MARK) throw cloned()
      this.head()
      this.text(text)
      return head
    }
    this.ensure(1 + 4 + LONGEST_NAME)
    const { view } = this
    view.setInt32(head + 1, name.size, true)
    view.setFloat64(head + 5, name.first, true)
    view.setFloat64(head + 13, name.second, true)
    this.position = head + 5 + name.size
    return head
  }

  setTag(head: number, tag: Tag): void {
    this.bytes[head] = tag
  }

  /** Fills in a number that was left open at `position`. */
  setInt32(position: number, value: number): void {
    this.view.setInt32(position, value, true)
  }

  /** A tag, a subtype or a boolean. */
  byte(value: number): void {
    this.ensure(1)
    this.bytes[this.position++] = value
  }

  int32(value: number): void {
    this.view.setInt32(this.position, value, true)
    this.position += 4
  }

  double(value: number): void {
    this.view.setFloat64(this.position, value, true)
    this.position += 8
  }

  int64(value: bigint): void {
    this.view.setBigInt64(this.position, value, true)
    this.position += 8
  }

  /** From its four quarters, lowest first. */
  int128(first: number, second: number, third: number, fourth: number): void {
    const { view, position } = this
    view.setInt32(position, first, true)
    view.setInt32(position + 4, second, true)
    view.setInt32(position + 8, third, true)
    view.setInt32(position + 12, fourth, true)
    this.position = position + 16
  }

  /** A safe integer as an int64. */
  wholeNumber(value: number): void {
    this.int32(value | 0)
    this.int32(Math.floor(value / 2 ** 32))
  }

  /** The low 256 bits, big-endian. */
  word(value: bigint): void {
    let rest = value
    for (let offset = 24; offset >= 0; offset -= 8, rest >>= 64n) this.view.setBigUint64(this.position + offset, rest)
    this.position += 32
  }

  /** The bytes that some checked hex digits spell, with no length. At most 32. */
  digits(hex: string, start: number): void {
    const nibble = (index: number): number => (unitAt(hex, index) & 15) + 9 * (unitAt(hex, index) >> 6)
    for (let index = start; index < hex.length; index += 2) {
      this.bytes[this.position++] = (nibble(index) << 4) | nibble(index + 1)
    }
  }

  sizedBytes(value: Uint8Array): void {
    this.ensure(4 + value.length)
    this.int32(value.length)
    if (value.length > 0) this.bytes.set(value, this.position)
    else checkAttached(value)
    this.position += value.length
  }

  text(text: string): void {
    const { length } = text
    if (length > SHORT_TEXT) {
      this.unicodeText(text)
      return
    }
    this.ensure(4 + length)
    const { bytes } = this
    const start = this.position + 4
    let merged = 0
    for (let index = 0; index < length; index++) {
      const unit = unitAt(text, index)
      merged |= unit
      bytes[start + index] = unit
    }
    if (merged >= 0x80) {
      this.unicodeText(text)
      return
    }
    this.view.setInt32(start - 4, length, true)
    this.position = start + length
  }

  private unicodeText(text: string): void {
    const write = (room: number): number => {
      this.ensure(4 + room)
      return writeUtf8(text, this.bytes, this.node, this.position + 4, this.limit)
    }
    // With room for one more character left over, it was all written.
    const isWhole = (size: number): boolean => this.position + 4 + size + 4 <= this.limit
    let size = write(text.length + 4)
    if (findLoneSurrogate(text) >= 0) throw loneSurrogate()
    if (!isWhole(size)) size = write(Math.min(3 * text.length + 4, LONGEST - this.position - 2 * SLACK))
    if (!isWhole(size)) throw tooLarge()
    this.int32(size)
    this.position += size
  }

  private ensure(size: number): void {
    if (this.position + size > this.limit) this.grow(this.position + size + SLACK)
  }

  private grow(needed: number): void {
    if (needed > LONGEST) throw tooLarge()
    const bytes = new Uint8Array(Math.min(2 * needed, LONGEST))
    bytes.set(this.bytes.subarray(0, this.position))
    this.bytes = bytes
    this.view = new DataView(bytes.buffer)
    this.node = nodeBuffer()?.from(bytes.buffer)
    this.front = bytes.subarray(0, SHORT_TAPE)
    this.limit = bytes.length - SLACK
  }
}
