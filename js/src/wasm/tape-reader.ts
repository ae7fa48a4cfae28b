import { type Key, keyOf } from '../base/assign-field.js'
import { Head, Reply } from '../generated/protocol.js'
import type { Memory } from './memory.js'
import type { Runtime } from './runtime.js'
import type { Hook } from './table.js'

/** V8 keeps a string alive behind its slices, so text is decoded in pieces that are cheap to keep. */
const WINDOW = 2048

/** One of the tape's two buffers of text, read front to back. */
class TextBuffer {
  private address = 0
  private remaining = 0
  private window = ''
  private used = 0

  constructor(private readonly unit: 1 | 2) {}

  reset(address: number, length: number): void {
    this.address = address
    this.remaining = length
    this.window = ''
    this.used = 0
  }

  take(memory: Memory, length: number): string {
    if (this.used + length > this.window.length) this.advance(memory, length)
    this.used += length
    return this.window.substring(this.used - length, this.used)
  }

  private advance(memory: Memory, length: number): void {
    this.address += this.used * this.unit
    this.remaining -= this.used
    const end = this.address + Math.min(Math.max(length, WINDOW), this.remaining) * this.unit
    this.window = this.unit === 1 ? memory.narrowText(this.address, end) : memory.wideText(this.address, end)
    this.used = 0
  }
}

/** The tape from Wasm; `to_js.rs` describes it. It lies in Wasm memory, so no call may come before `close`. */
export class TapeReader {
  private wasm!: Runtime
  private memory!: Memory
  private words!: Int32Array
  private keys!: Key[]
  private position = 0
  private readonly narrow = new TextBuffer(1)
  private readonly wide = new TextBuffer(2)

  open(wasm: Runtime): this {
    if (this.memory !== wasm.memory) {
      this.wasm = wasm
      this.memory = wasm.memory
      this.words = wasm.memory.words
      this.keys = wasm.keys
    }
    this.position = wasm.reply(Reply.Tape) >>> 2
    this.narrow.reset(wasm.reply(Reply.Narrow), wasm.reply(Reply.NarrowLength))
    this.wide.reset(wasm.reply(Reply.Wide), wasm.reply(Reply.WideLength))
    return this
  }

  /** Says that the whole tape was read, and passes its result on. */
  close<T>(result: T): T {
    this.wasm.areNamesStale = false
    return result
  }

  int32(): number {
    return this.words[this.position++] as number
  }

  /** The name of the field whose head was just read. */
  key(head: number): Key {
    if (head & Head.NewName) this.keys[head >>> Head.SlotShift] = keyOf(this.text())
    return this.keys[head >>> Head.SlotShift] as Key
  }

  hook(): Hook {
    return this.keys[this.int32()] as Hook
  }

  address(): string {
    const head = this.int32()
    if (head & Head.NewName) this.wasm.addresses[head >>> Head.SlotShift] = this.text()
    return this.wasm.addresses[head >>> Head.SlotShift] as string
  }

  text(): string {
    const word = this.int32()
    return (word & 1 ? this.wide : this.narrow).take(this.memory, word >>> 1)
  }

  double(): number {
    this.position += 2
    return this.memory.view.getFloat64(4 * this.position - 8, true)
  }

  int64(): bigint {
    this.position += 2
    return this.memory.view.getBigInt64(4 * this.position - 8, true)
  }

  /** The bits of the double just read. */
  lastBits(): bigint {
    return this.memory.view.getBigInt64(4 * this.position - 8, true)
  }

  uint256(): bigint {
    let value = 0n
    for (const end = this.position + 8; this.position < end; this.position += 2) {
      const limb = this.memory.view.getBigUint64(4 * this.position)
      value = value === 0n ? limb : (value << 64n) | limb
    }
    return value
  }

  /** A copy of a binary's bytes. */
  bytes(): Uint8Array {
    const address = this.int32()
    const length = this.int32()
    const { bytes } = this.memory
    if (length > 32) return bytes.slice(address, address + length)
    const copy = new Uint8Array(length)
    for (let index = 0; index < length; index++) copy[index] = bytes[address + index] as number
    return copy
  }
}

/** The one reader. Reading runs no user code, so two tapes are never open at once. */
export const tape: TapeReader = /* @__PURE__ */ new TapeReader()
