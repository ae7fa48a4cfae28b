// Checks of the arguments that users pass.

import { BsonError, within, wrongType } from './error.js'
import { type Data, isData } from './types.js'

export function checkString(value: unknown): string {
  if (typeof value !== 'string') throw wrongType('a string', value)
  return value
}

export function checkData(value: unknown): asserts value is Data {
  if (!isData(value)) throw wrongType('a Uint8Array or 0x hex', value)
  if (value.length === 0 && typeof value !== 'string') checkAttached(value)
}

/** An integer of the named Solidity type, such as `int64`. A `number` must be a safe integer. */
export function checkInteger(value: unknown, isSigned: boolean, bits: number): bigint {
  if (typeof value !== 'bigint' && typeof value !== 'number') throw wrongType('an integer', value)
  if (typeof value === 'number' && !Number.isSafeInteger(value)) {
    throw new BsonError('Inexact', `expected a bigint or a safe integer, got ${value}`)
  }
  const integer = BigInt(value)
  if ((isSigned ? BigInt.asIntN(bits, integer) : BigInt.asUintN(bits, integer)) === integer) return integer
  throw new BsonError('OutOfRange', `a value does not fit: expected ${isSigned ? 'an int' : 'a uint'}${bits}`)
}

/** An unsigned option, which an error names. */
export function unsigned(name: string, value: unknown, bits: number): bigint {
  try {
    return checkInteger(value, false, bits)
  } catch (error) {
    throw within(error, name)
  }
}

/** Bytes whose buffer was transferred or shrunk claim to be empty. */
export function checkAttached(bytes: Uint8Array): void {
  try {
    bytes.at(0)
  } catch {
    throw new BsonError('InvalidValue', 'the Uint8Array is detached: its buffer was transferred or resized')
  }
}

/** A block's number, a count or a time: a whole number that arithmetic keeps exact. */
export function countOf(name: string, value: unknown): number {
  return Number(unsigned(name, value, 48))
}
