// Schemas of numbers. An integer or a decimal may be stored as another type of number, if it is whole.

import { checkInteger } from '../base/checks.js'
import { BsonError, wrongType } from '../base/error.js'
import { Tag } from '../generated/protocol.js'
import { Decimal128, hasScale } from '../values/decimal128.js'
import { Double, Int256, Uint256 } from '../values/numbers.js'
import { type Convert, Field } from './field.js'
import { counts } from './options.js'
import { instances } from './scalars.js'
import type { ScalarShape } from './shape.js'

/** With more decimals, an int256 of units could not hold the amount 1. */
const MAX_SCALE = 76

function readInteger(stored: unknown, isSigned: boolean, bits: number): bigint {
  return checkInteger(stored instanceof Decimal128 ? stored.toUnits(0) : stored, isSigned, bits)
}

function integers(shape: ScalarShape, isSigned: boolean, bits: number, store: Convert): Field<bigint> {
  return new Field(
    (value) => store(checkInteger(value, isSigned, bits)),
    (value) => readInteger(value, isSigned, bits),
    { shape },
  )
}

function narrowest(type: 'uint' | 'int', bits: number): Field<bigint> {
  if (typeof bits !== 'number' || !(bits >= 8 && bits <= 256 && bits % 8 === 0)) {
    throw new BsonError('InvalidOption', 'bits must be a multiple of 8, from 8 to 256')
  }
  // `encode` chooses between int64 and the 256-bit types for a `bigint`.
  const store = (value: bigint): unknown => (BigInt.asIntN(32, value) === value ? Number(value) : value)
  return integers({ type, bits }, type === 'int', bits, store)
}

/** An int32, as a `number`. */
export function int32(): Field<number> {
  const by =
    (check: typeof checkInteger): Convert<number> =>
    (value) =>
      typeof value === 'number' && (value | 0) === value ? value | 0 : Number(check(value, true, 32))
  return new Field(by(checkInteger), by(readInteger), { shape: { type: 'int32' } })
}

/** An int64, as a `bigint`. */
export function int64(): Field<bigint> {
  return integers({ type: 'int64' }, true, 64, (value) => value)
}

/** A uint256, as a `bigint`. It always takes 32 bytes, where `uint(256)` takes as few as it can. */
export function uint256(): Field<bigint> {
  return integers({ type: 'uint256' }, false, 256, (value) => new Uint256(value))
}

/** An int256, as a `bigint`. It always takes 32 bytes, where `int(256)` takes as few as it can. */
export function int256(): Field<bigint> {
  return integers({ type: 'int256' }, true, 256, (value) => new Int256(value))
}

/** Solidity's `uint8` to `uint256`, as a `bigint`, written in the narrowest type that holds the value. */
export function uint(bits: number): Field<bigint> {
  return narrowest('uint', bits)
}

/** Solidity's `int8` to `int256`, as a `bigint`, written in the narrowest type that holds the value. */
export function int(bits: number): Field<bigint> {
  return narrowest('int', bits)
}

/** A double. */
export function double(): Field<number> {
  const read = (value: unknown): number => {
    if (typeof value === 'number') return value
    if (typeof value !== 'bigint') throw wrongType('a number', value)
    return Number(checkInteger(value, true, 54))
  }
  return new Field((value) => new Double(value), read, { shape: { type: 'double' } })
}

/**
 * A decimal128. Encoding also takes its text. With `scale`, it is an amount of money: finite, exact at that many
 * decimals, within an int256 of those units, and always given with just those decimals.
 */
export function decimal(options?: { scale?: number | undefined }): Field<Decimal128, Decimal128 | string> {
  const { scale } = counts(options, ['scale'], MAX_SCALE)
  const fromInteger = (value: unknown): Decimal128 | undefined =>
    typeof value === 'bigint' || Number.isSafeInteger(value) ? new Decimal128(`${value}`) : undefined
  const unscaled = instances({ type: 'decimal' }, Tag.Decimal128, Decimal128, fromInteger)
  if (scale === undefined) return unscaled
  const scaled =
    (convert: Convert): Convert<Decimal128> =>
    (value) => {
      const amount = convert(value) as Decimal128
      return hasScale(amount, scale) ? amount : Decimal128.fromUnits(amount.toUnits(scale), scale)
    }
  return new Field(scaled(unscaled.toStored), scaled(unscaled.fromStored), { shape: { type: 'decimal', scale } })
}
