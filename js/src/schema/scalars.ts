// Schemas of single values. An integer or a decimal may be stored as another type of number, if it is whole.

import { decode, encode } from '../bson/documents.js'
import { fromForeign } from '../bson/foreign.js'
import type { Codec } from '../codecs/codec.js'
import type { CodecRegistry } from '../codecs/registry.js'
import { BsonError, outOfHolder, wrongType } from '../error.js'
import { isBytes, isDate, isPlainObject, type Loose } from '../types.js'
import { checkInteger, checkString, tagOf } from '../values/base.js'
import { Decimal128 } from '../values/decimal128.js'
import { Address, ObjectId, UUID } from '../values/identifiers.js'
import { Double, Int256, Uint256 } from '../values/numbers.js'
import { Tag } from '../wasm/tags.js'
import { type Convert, Field } from './field.js'

function checked<T>(check: Convert<T>): Field<T> {
  return new Field(check, check)
}

function expecting<T>(expected: string, accepts: (value: unknown) => boolean): Field<T> {
  return checked((value) => {
    if (accepts(value)) return value
    throw wrongType(expected, value)
  })
}

/** A value class, which may be given as text or as npm `bson`'s class. `convert` reads other stored types. */
function instances<T>(tag: Tag, type: new (text: string) => T, convert?: Convert<T | undefined>): Field<T, T | string> {
  const fromStored = (value: unknown): T => {
    const instance = tagOf(value) === tag ? (value as T) : convert?.(value)
    if (instance === undefined) throw wrongType(type.name, value)
    return instance
  }
  const toStored = (value: unknown): T => {
    if (typeof value === 'string') return new type(value)
    const isForeign = typeof value === 'object' && value !== null && !isPlainObject(value) && tagOf(value) === undefined
    return fromStored((isForeign && fromForeign(value)) || value)
  }
  return new Field(toStored, fromStored)
}

function readInteger(stored: unknown, isSigned: boolean, bits: number): bigint {
  return checkInteger(stored instanceof Decimal128 ? stored.toUnits(0) : stored, isSigned, bits)
}

function integers(isSigned: boolean, bits: number, store: (value: bigint) => unknown): Field<bigint> {
  return new Field(
    (value) => store(checkInteger(value, isSigned, bits)),
    (value) => readInteger(value, isSigned, bits),
  )
}

/** A string. */
export function string(): Field<string> {
  return checked(checkString)
}

/** A boolean. */
export function boolean(): Field<boolean> {
  return expecting('a boolean', (value) => typeof value === 'boolean')
}

/** An int32, as a `number`. */
export function int32(): Field<number> {
  const by =
    (check: typeof checkInteger): Convert<number> =>
    (value) =>
      typeof value === 'number' && (value | 0) === value ? value | 0 : Number(check(value, true, 32))
  return new Field(by(checkInteger), by(readInteger))
}

/** A double. */
export function double(): Field<number> {
  const read = (value: unknown): number => {
    if (typeof value === 'number') return value
    if (typeof value !== 'bigint') throw wrongType('a number', value)
    return Number(checkInteger(value, true, 54))
  }
  return new Field((value) => new Double(value), read)
}

/** An int64, as a `bigint`. */
export function int64(): Field<bigint> {
  return integers(true, 64, (value) => value)
}

/** A uint256, as a `bigint`. */
export function uint256(): Field<bigint> {
  return integers(false, 256, (value) => new Uint256(value))
}

/** An int256, as a `bigint`. */
export function int256(): Field<bigint> {
  return integers(true, 256, (value) => new Int256(value))
}

/** A decimal128. Encoding also takes its text. */
export function decimal(): Field<Decimal128, Decimal128 | string> {
  const fromInteger = (value: unknown): Decimal128 | undefined =>
    typeof value === 'bigint' || Number.isSafeInteger(value) ? new Decimal128(`${value}`) : undefined
  return instances(Tag.Decimal128, Decimal128, fromInteger)
}

/** A datetime within the range of `Date`. */
export function date(): Field<Date> {
  return expecting('a Date', isDate)
}

/** A binary of subtype 0. */
export function bytes(): Field<Uint8Array> {
  return expecting('a Uint8Array', isBytes)
}

/** An address. Decoding also takes a plain binary of 20 bytes, and encoding its text. */
export function address(): Field<Address, Address | string> {
  return instances(Tag.Address, Address, (value) =>
    isBytes(value) && value.length === 20 ? new Address(value) : undefined,
  )
}

/** An ObjectId. Encoding also takes its text. */
export function objectId(): Field<ObjectId, ObjectId | string> {
  return instances(Tag.ObjectId, ObjectId)
}

/** A UUID. Encoding also takes its text. */
export function uuid(): Field<UUID, UUID | string> {
  return instances(Tag.Uuid, UUID)
}

/** One of these values. */
export function oneOf<const T extends string | number | boolean>(values: readonly T[]): Field<T> {
  return checked((value) => {
    if (values.includes(value)) return value
    throw new BsonError('InvalidValue', `expected ${values.map((choice) => JSON.stringify(choice)).join(' or ')}`)
  })
}

/** Exactly this value. It can tell the members of a union apart. */
export function literal<const T extends string | number | boolean>(value: T): Field<T> {
  const { toStored, fromStored } = oneOf([value])
  return new Field(toStored, fromStored, { presence: 'required', literal: value })
}

/** Any value, unchecked. */
export function any<T = unknown>(): Field<T> {
  return checked((value) => value)
}

/** A property that is neither written nor read. */
export function ignored<T = unknown>(): Field<T, T, 'optional'> {
  return new Field(
    (value) => value,
    (value) => value,
    { presence: 'ignored' },
  )
}

/** A value that goes through a codec, which may take others from `registry`. */
export function codec<T>(inner: Codec<T>, registry?: CodecRegistry): Field<T> {
  const holder: Codec<Loose> = {
    encode: (writer, [value]) => void writer.beginDocument().writeName('').write(value, inner).end(),
    decode: (reader) => Array.from(reader.fields(), () => reader.read(inner))[0],
  }
  const unheld =
    <R>(convert: Convert<R>): Convert<R> =>
    (value) => {
      try {
        return convert(value)
      } catch (error) {
        throw outOfHolder(error)
      }
    }
  return new Field(
    unheld((value) => decode(encode([value], { as: holder, registry }), { lossless: true })['']),
    unheld((value) => decode(encode({ '': value }), { as: holder, registry })),
  )
}
