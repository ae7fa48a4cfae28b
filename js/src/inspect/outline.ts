// A document's bytes beside their meaning, for the `inspect` command and the inspector page.

import { BsonError } from '../base/error.js'
import type { BsonType } from '../document/codec.js'
import { Decoder } from '../document/decoder.js'
import { validate } from '../document/operations.js'
import { NO_OPTIONS } from '../document/options.js'
import { BSON_TYPES } from '../document/tokens.js'
import { fullRuntime } from '../wasm/instance.js'

/** One element, or the top document. It spans `start` up to `end`. */
export interface Element {
  start: number
  payload: number
  /** Where its first child would start, or zero if it can have none. */
  body: number
  end: number
  type: BsonType
  name: string
  /** Its value as a shell would print it. */
  text: string
  children: Element[]
}

type Row = [start: number, payload: number, body: number, end: number, type: number, name: string, text: string]

/** The elements before the first fault, and that fault. */
export function outline(bytes: Uint8Array): { top: Element; error: BsonError | undefined } {
  const top: Element = {
    start: 0,
    payload: 0,
    body: 4,
    end: bytes.length,
    type: 'document',
    name: '',
    text: '',
    children: [],
  }
  try {
    const wasm = fullRuntime()
    wasm.load(bytes)
    const rows = Decoder.of(NO_OPTIONS).read(wasm.finish(wasm.startTape().outline(wasm.length, wasm.flags))) as Row[]
    const open = [top]
    for (const [start, payload, body, end, type, name, text] of rows) {
      while ((open.at(-1) as Element).end <= start) open.pop()
      const element = { start, payload, body, end, type: BSON_TYPES[type] as BsonType, name, text, children: [] }
      open.at(-1)?.children.push(element)
      if (body !== 0) open.push(element)
    }
    validate(bytes)
    return { top, error: undefined }
  } catch (error) {
    if (error instanceof BsonError) return { top, error }
    throw error
  }
}

/** What these bytes cost in a transaction: the usual price, and the floor of EIP-7623 for data-heavy ones. */
export function calldataGas(bytes: Uint8Array): { standard: number; floor: number } {
  const tokens = bytes.reduce((sum, byte) => sum + (byte === 0 ? 1 : 4), 0)
  return { standard: 4 * tokens, floor: 10 * tokens }
}

/** Whether `bytes` starts with its own length, as a document does, however damaged. */
export function declaresOwnLength(bytes: Uint8Array): boolean {
  return bytes.length >= 4 && new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true) === bytes.length
}

/** Documents inside calldata or a log's data, with no ABI: each follows a word that holds the size it declares. */
export function findEmbedded(data: Uint8Array): { offset: number; bytes: Uint8Array }[] {
  const view = new DataView(data.buffer, data.byteOffset, data.length)
  const found = []
  for (const selectorSize of [0, 4]) {
    for (let offset = selectorSize + 32; offset + 5 <= data.length; offset += 32) {
      const size = view.getUint32(offset - 4)
      if (size < 5 || offset + size > data.length || view.getUint32(offset, true) !== size) continue
      if (data.subarray(offset - 32, offset - 4).some(Boolean)) continue
      found.push({ offset, bytes: data.subarray(offset, offset + size) })
      offset += size - (size % 32)
    }
  }
  return found
}
