import { BsonError } from '../base/error.js'
import { readLatin1, readUtf16, writeUtf8 } from './text-coding.js'

/** Node's direct conversions, several times as fast as `TextDecoder` on short text. */
interface NodeBuffer extends Uint8Array {
  latin1Slice(start: number, end: number): string
  ucs2Slice(start: number, end: number): string
  latin1Write(text: string, start: number, length: number): number
}

type BufferClass = { from(source: ArrayBuffer | string, encoding?: string): NodeBuffer; prototype: Partial<NodeBuffer> }

// V8 answers at once for a string that it stores in one byte a character.
const BEYOND_LATIN1 = /[\u0100-\uffff]/

/** Views on Wasm memory, and text in and out of it. They go stale when the memory grows. */
export class Memory {
  readonly bytes: Uint8Array
  readonly words: Int32Array
  readonly view: DataView
  private readonly node: NodeBuffer | undefined

  constructor(buffer: ArrayBuffer) {
    this.bytes = new Uint8Array(buffer)
    this.words = new Int32Array(buffer)
    this.view = new DataView(buffer)
    this.node = nodeBuffer()?.from(buffer)
  }

  /** Text of one byte a character. */
  narrowText(start: number, end: number): string {
    // A call into the host costs more than building a few characters.
    if (end - start <= 8) return this.eightCharacters(start).substring(0, end - start)
    if (this.node) return this.node.latin1Slice(start, end)
    return readLatin1(this.bytes.subarray(start, end))
  }

  private eightCharacters(start: number): string {
    const at = (index: number): number => this.bytes[start + index] as number
    return String.fromCharCode(at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7))
  }

  /** UTF-16 text. */
  wideText(start: number, end: number): string {
    if (this.node) return this.node.ucs2Slice(start, end)
    return readUtf16(this.bytes.subarray(start, end))
  }

  /** Writes one byte a character. What is not ASCII stays so, for Wasm to refuse. */
  writeHex(text: string, address: number): void {
    if (BEYOND_LATIN1.test(text)) {
      const offset = Math.max(0, text.search(BEYOND_LATIN1) - 2) >> 1
      throw new BsonError('InvalidHex', 'hex is malformed: expected a hex digit', { offset })
    }
    if (this.node) this.node.latin1Write(text, address, text.length)
    else if (writeUtf8(text, this.bytes.subarray(address, address + text.length)) < 0) {
      this.bytes[address + text.length - 1] = 0xff
    }
  }
}

export function fromBase64(text: string): Uint8Array {
  const fromNode = nodeBuffer()?.from(text, 'base64')
  if (fromNode) return fromNode
  const binary = atob(text)
  const bytes = new Uint8Array(binary.length)
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index)
  return bytes
}

/** Node's own `Buffer`, and not a bundler's stand-in. */
function nodeBuffer(): BufferClass | undefined {
  const candidate = (globalThis as { Buffer?: unknown }).Buffer as BufferClass | undefined
  return candidate?.prototype.ucs2Slice ? candidate : undefined
}
