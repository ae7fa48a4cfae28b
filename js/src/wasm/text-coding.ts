// Text to and from bytes. Jest's jsdom has neither `TextEncoder` nor `TextDecoder`, and React Native's decoder, where
// there is one, knows only UTF-8.

import { BsonError } from '../base/error.js'

type Decode = (bytes: Uint8Array) => string

// V8 answers at once for a string that it stores in one byte a character.
const LONE_SURROGATE = /\p{Surrogate}/u
/** Few enough to pass as arguments. */
const CHUNK = 4096

let encoder: TextEncoder | undefined
let latin1: Decode | undefined
let utf16: Decode | undefined

/** V8 has many kinds of string. Where a loop meets more than four, `text.charCodeAt` looks the method up at every turn. */
export function unitAt(text: string, index: number): number {
  return String.prototype.charCodeAt.call(text, index)
}

/** Returns the count of bytes written, or -1 if they do not fit. */
export function writeUtf8(text: string, target: Uint8Array): number {
  if (typeof TextEncoder === 'undefined') return writeUtf8ByHand(text, target)
  encoder ??= new TextEncoder()
  const { read, written } = encoder.encodeInto(text, target)
  return read === text.length ? written : -1
}

function writeUtf8ByHand(text: string, target: Uint8Array): number {
  const end = putCodePoints(text, target, 0)
  return end > target.length ? -1 : end
}

/** Writes UTF-8 from `start`, and returns its end. What lies past the target's end is lost. */
export function putCodePoints(text: string, target: Uint8Array, start: number): number {
  let end = start
  for (let index = 0, { length } = text; index < length; index++) {
    const point = String.prototype.codePointAt.call(text, index) as number
    if (point < 0x80) {
      target[end++] = point
      continue
    }
    if (point >> 11 === 0xd800 >> 11) throw loneSurrogate()
    let following = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3
    if (following === 3) index++
    target[end++] = (0xff80 >> following) | (point >> (6 * following))
    while (following-- > 0) target[end++] = 0x80 | ((point >> (6 * following)) & 0x3f)
  }
  return end
}

/** The bytes must be valid. */
export function readUtf8(bytes: Uint8Array): string {
  const escaped = (): string => Array.from(bytes, (byte) => `%${byte.toString(16).padStart(2, '0')}`).join('')
  return hostDecoder('utf-8')?.(bytes) ?? decodeURIComponent(escaped())
}

export function readLatin1(bytes: Uint8Array): string {
  latin1 ??= hostDecoder('latin1') ?? fromCodes
  return latin1(bytes)
}

export function readUtf16(bytes: Uint8Array): string {
  utf16 ??= hostDecoder('utf-16le') ?? ((all) => fromCodes(new Uint16Array(all.slice().buffer)))
  return utf16(bytes)
}

function hostDecoder(encoding: string): Decode | undefined {
  try {
    const decoder = new TextDecoder(encoding, { ignoreBOM: true })
    return (bytes) => decoder.decode(bytes)
  } catch {
    return undefined
  }
}

function fromCodes(codes: Uint8Array | Uint16Array): string {
  let text = ''
  for (let start = 0; start < codes.length; start += CHUNK)
    text += String.fromCharCode(...codes.subarray(start, start + CHUNK))
  return text
}

/** The index of half a surrogate pair, which `writeUtf8` would replace without a word, or -1. */
export function findLoneSurrogate(text: string): number {
  return text.search(LONE_SURROGATE)
}

export function loneSurrogate(place = {}): BsonError {
  return new BsonError('InvalidUtf8', 'text is not valid Unicode: half of a surrogate pair', place)
}
