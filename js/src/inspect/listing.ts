// A block explorer's view of a transaction's input: `Function:`, `MethodID:`, and a numbered line for each word.

import { BsonError } from '../base/error.js'
import { toBytes } from '../wasm/hex.js'

export const LISTING_START = /^\s*(Function:|MethodID:|(Arg )?\[\d+\] ?:)/

export function fromListing(text: string): Uint8Array {
  const selector = /MethodID:\s*0x([\da-f]{8})/i.exec(text)?.[1] ?? ''
  const words = Array.from(text.matchAll(/\[(\d+)\] ?:\s*(?:0x)?(\w*)/g), ([, number, digits = ''], index) => {
    if (Number(number) !== index) throw new BsonError('InvalidValue', `the listing has no line [${index}]`)
    return digits
  })
  const stray = text.split(/\r\n?|\n/).findIndex((line) => /^[^:]*[\da-f]{10}[^:]*$/i.test(line))
  if (stray >= 0) throw new BsonError('InvalidValue', `line ${stray + 1} is no part of the listing`)
  // The last word may be short, if the input is packed or was cut.
  const isWord = (digits: string, index: number): boolean =>
    /^([\da-f]{2}){0,32}$/i.test(digits) && (digits.length === 64 || index === words.length - 1)
  const faulty = words.findIndex((digits, index) => !isWord(digits, index))
  if (faulty >= 0) throw new BsonError('InvalidHex', `line [${faulty}] of the listing is not 64 hex digits`)
  return toBytes(`0x${selector}${words.join('')}`)
}
