// A field's type and value, as the page words them.

import { decode } from '../src/document/operations.js'
import { calldataGas } from '../src/inspect/outline.js'
import { EJSON } from '../src/json/ejson.js'
import { toJson } from '../src/json/text.js'
import { toHex } from '../src/wasm/hex.js'
import { type Field, namesTo } from './model.js'

const BINARY_HEADER = 5
const LONGEST_PREVIEW = 300
/** As the outline prints a value, such as `Address("0x…")`. */
const WRAPPED = /^(\w+)\("([^"]*)"\)$/
/** Controls, and the marks that reorder a line. */
const INVISIBLE = /[\p{Control}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`
}

export function oneLine(text: string): string {
  return text
    .slice(0, LONGEST_PREVIEW)
    .replace(INVISIBLE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

export function typeOf({ element, payload }: Field): string {
  if (element.type !== 'binary') return element.type
  const subtype = payload.bytes[element.payload + BINARY_HEADER - 1] as number
  const plain = subtype === 0 ? 'binary' : `binary 0x${subtype.toString(16).padStart(2, '0')}`
  return WRAPPED.exec(element.text)?.[1]?.toLowerCase() ?? plain
}

/** For the field's row, and for finding it. A string keeps its quotes. */
export function summaryOf({ element, payload, parent }: Field): string {
  const { type, text, children } = element
  if (parent === undefined) return counted(payload.bytes.length, 'byte')
  if (type === 'document' || type === 'array') return counted(children.length, type === 'array' ? 'item' : 'field')
  const bare = WRAPPED.exec(text)?.[2]
  if (type !== 'binary' || bare !== undefined) return bare ?? text
  return toHex(payload.bytes.subarray(element.payload + BINARY_HEADER, element.end))
}

/** The whole value. A string is its own text, and a document is JSON that gives the same bytes again. */
export function wholeValue(field: Field): string {
  const { element, payload } = field
  if (element.type === 'string') return JSON.parse(element.text)
  if (element.type !== 'document' && element.type !== 'array') return summaryOf(field)
  return payload.error ? `${summaryOf(field)}, of a damaged document` : jsonOf(field)
}

export function jsonOf({ element, payload }: Field): string {
  const bytes = payload.bytes.subarray(element.payload, element.end)
  const format = { indent: 2, int64: 'wrapped' } as const
  return element.type === 'array'
    ? EJSON.stringify(Object.values(decode(bytes, { lossless: true })), format)
    : toJson(bytes, format)
}

/** As `get` takes it: dotted, or a list if a name holds a dot. */
export function pathOf(field: Field): string {
  const names = namesTo(field)
  return names.some((name) => name.includes('.')) ? JSON.stringify(names) : names.join('.')
}

export function factsOf(field: Field): string {
  const { element, payload, parent } = field
  const bytes = payload.bytes.subarray(element.start, element.end)
  const { standard, floor } = calldataGas(bytes)
  const gas = `${standard.toLocaleString('en-US')} calldata gas`
  if (parent) return `${typeOf(field)} · bytes ${element.start}–${element.start + bytes.length - 1} · ${gas}`
  return `${counted(bytes.length, 'byte')} · ${gas}, or ${floor.toLocaleString('en-US')} at the floor of EIP-7623`
}
