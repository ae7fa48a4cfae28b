// Documents inside calldata, a log's data or any other bytes, with no ABI.

import { BsonError } from '../base/error.js'
import { isDocument } from '../document/operations.js'
import { Limit } from '../generated/protocol.js'
import { declaredLength, isBsonType, LENGTH_SIZE, SMALLEST, withTrueLength } from './frame.js'

const WORD = 32
const SELECTOR = 4
const LONGEST_FIRST_NAME = 64
/** How many times over the input may be validated, so that no input makes the search quadratic. */
const VALIDATION_BUDGET = 4

export interface Embedded {
  offset: number
  bytes: Uint8Array
  /** Set if the bytes around the document end within it. */
  fault: BsonError | undefined
}

/** Whether `bytes` was meant as one document, however damaged. */
export function isMeantAsDocument(bytes: Uint8Array): boolean {
  const declared = declaredLength(bytes)
  if (declared === bytes.length || bytes.length < LENGTH_SIZE) return true
  if (isDocument(withTrueLength(bytes))) return true
  const isPossible = declared > 0 && declared <= Limit.Document
  if (isBsonType(bytes[LENGTH_SIZE])) return isPossible || (startsWithField(bytes, 0) && !isWholeWords(bytes))
  return isPossible && bytes.length < WORD
}

/**
 * At any alignment, since calls nest and batches are packed. What follows an ABI length word counts even if it is
 * damaged. Anything else must be valid.
 */
export function findEmbedded(data: Uint8Array): Embedded[] {
  const found: Embedded[] = []
  let budget = VALIDATION_BUDGET * data.length
  for (let offset = 0; offset + LENGTH_SIZE <= data.length; offset++) {
    const declared = declaredLength(data, offset)
    if (declared === 0 || declared > Limit.Document) continue
    const hasField = startsWithField(data, offset)
    let size = lengthBefore(data, offset)
    if (size < SMALLEST || !(size === declared || hasField)) {
      if (!hasField || declared > budget || data[offset + declared - 1] !== 0) continue
      budget -= declared
      if (!isDocument(data.subarray(offset, offset + declared))) continue
      size = declared
    }
    const bytes = data.subarray(offset, offset + size)
    found.push({
      offset,
      bytes,
      fault: bytes.length < Math.min(size, declared) ? cutShort(data, bytes, size) : undefined,
    })
    // A length that is too large must not hide the next document.
    offset += Math.min(size, declared) - 1
  }
  return found
}

/** Whether a word before it gives its length, as the ABI does. */
export function hasAbiFrame(data: Uint8Array, { offset }: { offset: number }): boolean {
  return lengthBefore(data, offset) >= SMALLEST
}

export function noDocumentIn(data: Uint8Array): BsonError {
  const hint = isWholeWords(data) ? '' : ', which end within a word, so they may be cut short'
  return new BsonError('InvalidValue', `there is no document in these ${data.length} bytes${hint}`)
}

function cutShort(data: Uint8Array, bytes: Uint8Array, size: number): BsonError {
  const reason = `the data around the document is cut short: it ends after ${data.length} bytes, and the document lacks ${size - bytes.length} of its ${size}`
  return new BsonError('Truncated', reason, { offset: bytes.length })
}

function isWholeWords(data: Uint8Array): boolean {
  return data.length % WORD === 0 || data.length % WORD === SELECTOR
}

/** The ABI word that ends at `offset`, or zero if it can be no document's length. */
function lengthBefore(data: Uint8Array, offset: number): number {
  if (offset < WORD) return 0
  let length = 0
  for (let at = offset - WORD; at < offset; at++) {
    length = 256 * length + (data[at] as number)
    if (length > Limit.Document) return 0
  }
  return length
}

/** Whether a type and a readable name follow the length. */
function startsWithField(data: Uint8Array, offset: number): boolean {
  if (!isBsonType(data[offset + LENGTH_SIZE])) return false
  const name = data.subarray(offset + SMALLEST, offset + SMALLEST + LONGEST_FIRST_NAME)
  const end = name.findIndex((byte) => byte < 0x20)
  return end > 0 && name[end] === 0
}
