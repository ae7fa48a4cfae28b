// What was pasted, as documents.

import { BsonError, quote } from '../src/base/error.js'
import { decode } from '../src/document/operations.js'
import { declaresOwnLength, findEmbedded } from '../src/inspect/outline.js'
import { fromJson } from '../src/json/text.js'
import { toBytes } from '../src/wasm/hex.js'

export interface Found {
  title: string
  bytes: Uint8Array
}

export function findDocuments(text: string): Found[] {
  if (text.trim() === '') return []
  if (!/^\s*[{[/]/.test(text)) return inBytes(readHex(text), 'the ABI data')
  const bytes = fromJson(text)
  const { topics, data, input } = decode(bytes)
  if (Array.isArray(topics) && isHex(data)) return inBytes(toBytes(data), "the log's data")
  const called = isHex(input) ? embedded(toBytes(input), "the transaction's input") : []
  return called.length > 0 ? called : [{ title: 'Document', bytes }]
}

function inBytes(bytes: Uint8Array, where: string): Found[] {
  const found = declaresOwnLength(bytes) ? [] : embedded(bytes, where)
  return found.length > 0 ? found : [{ title: 'Document', bytes }]
}

function embedded(data: Uint8Array, where: string): Found[] {
  return findEmbedded(data).map(({ offset, bytes }) => ({ title: `Document at byte ${offset} of ${where}`, bytes }))
}

function isHex(value: unknown): value is string {
  return typeof value === 'string' && /^0x[\da-f]*$/i.test(value) && value.length % 2 === 0
}

function readHex(text: string): Uint8Array {
  const digits = text.replace(/[\s"',]|0x/gi, '')
  const stray = /[^\da-f]/iu.exec(digits)
  if (stray)
    throw new BsonError('InvalidHex', `expected JSON or hex, found ${quote(stray[0])}`, { offset: stray.index >> 1 })
  return toBytes(`0x${digits}`)
}
