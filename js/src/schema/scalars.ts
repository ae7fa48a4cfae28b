// Schemas of single values that are not numbers.

import { checkString } from '../base/checks.js'
import { BsonError, wrongType } from '../base/error.js'
import { isBytes, isDate, isPlainObject } from '../base/types.js'
import type { CodecRegistry } from '../codecs/registry.js'
import type { Codec } from '../document/codec.js'
import { readWith } from '../document/codec-reader.js'
import { fromForeign } from '../document/foreign.js'
import { WithCodec } from '../document/stored.js'
import { Tag } from '../generated/protocol.js'
import { tagOf } from '../values/brand.js'
import { Address, ObjectId, UUID } from '../values/identifiers.js'
import type { Shape } from './field.js'
import { type Convert, Field } from './field.js'
import { counts, tooLong } from './options.js'
import type { Choice } from './shape.js'

function checked<T>(shape: Shape, check: Convert<T>): Field<T> {
  return new Field(check, check, { shape })
}

function expecting<T>(shape: Shape, expected: string, accepts: (value: unknown) => boolean): Field<T> {
  return checked(shape, (value) => {
    if (accepts(value)) return value
    throw wrongType(expected, value)
  })
}

/** A value class, which may be given as text or as npm `bson`'s class. `convert` reads other stored types. */
export function instances<T>(
  shape: Shape,
  tag: Tag,
  type: new (text: string) => T,
  convert?: Convert<T | undefined>,
): Field<T, T | string> {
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
  return new Field(toStored, fromStored, { shape })
}

/** A string, of at most `max` bytes in UTF-8. */
export function string(options?: { max?: number | undefined }): Field<string> {
  const { max } = counts(options, ['max'])
  if (max === undefined) return checked({ type: 'string' }, checkString)
  return checked({ type: 'string', max }, (value) => {
    // No unit of UTF-16 takes more than three bytes.
    if (3 * checkString(value).length <= max || utf8Size(value) <= max) return value
    throw tooLong(max, 'bytes', utf8Size(value))
  })
}

function utf8Size(text: string): number {
  let size = 0
  for (const character of text)
    size += character.length === 2 ? 4 : character < '\x80' ? 1 : character < '\u0800' ? 2 : 3
  return size
}

/** A boolean. */
export function boolean(): Field<boolean> {
  return expecting({ type: 'boolean' }, 'a boolean', (value) => typeof value === 'boolean')
}

/** A datetime within the range of `Date`. */
export function date(): Field<Date> {
  return expecting({ type: 'date' }, 'a Date', isDate)
}

/** A binary of subtype 0, of exactly `length` bytes or of at most `max`. */
export function bytes(options?: { length?: number | undefined; max?: number | undefined }): Field<Uint8Array> {
  const limits = counts(options, ['length', 'max'])
  const { length, max } = limits
  if (length !== undefined && max !== undefined) throw new BsonError('InvalidOption', 'give length or max, not both')
  return checked({ type: 'bytes', ...limits }, (value) => {
    if (!isBytes(value)) throw wrongType('a Uint8Array', value)
    if (length !== undefined && value.length !== length) {
      throw new BsonError('OutOfRange', `expected ${length} bytes, got ${value.length}`)
    }
    if (max !== undefined && value.length > max) throw tooLong(max, 'bytes', value.length)
    return value
  })
}

/** An address. Decoding also takes a plain binary of 20 bytes, and encoding its text. */
export function address(): Field<Address, Address | string> {
  return instances({ type: 'address' }, Tag.Address, Address, (value) =>
    isBytes(value) && value.length === 20 ? new Address(value) : undefined,
  )
}

/** An ObjectId. Encoding also takes its text. */
export function objectId(): Field<ObjectId, ObjectId | string> {
  return instances({ type: 'objectId' }, Tag.ObjectId, ObjectId)
}

/** A UUID. Encoding also takes its text. */
export function uuid(): Field<UUID, UUID | string> {
  return instances({ type: 'uuid' }, Tag.Uuid, UUID)
}

export function notAChoice(choices: Iterable<unknown>): BsonError {
  return new BsonError('InvalidValue', `expected ${Array.from(choices, (one) => JSON.stringify(one)).join(' or ')}`)
}

function among<T extends Choice>(values: readonly T[]): Convert<T> {
  return (value) => {
    if (!values.includes(value)) throw notAChoice(values)
    // The double -0 matches the choice 0, and must not stand in for it.
    return value === 0 ? values[values.indexOf(value)] : value
  }
}

/** One of these values. */
export function oneOf<const T extends string | number | boolean>(values: readonly T[]): Field<T> {
  return checked({ type: 'oneOf', values }, among(values))
}

/** Exactly this value. It can tell the members of a union apart. */
export function literal<const T extends string | number | boolean>(value: T): Field<T> {
  return checked({ type: 'literal', value }, among([value]))
}

/** Any value, unchecked. */
export function any<T = unknown>(): Field<T> {
  return checked({ type: 'any' }, (value) => value)
}

/** A property that is neither written nor read. */
export function ignored<T = unknown>(): Field<T, T, 'optional'> {
  return new Field(
    (value) => value,
    (value) => value,
    { shape: { type: 'any' }, presence: 'ignored' },
  )
}

/** A value that goes through a codec, which may take others from `registry`. */
export function codec<T>(inner: Codec<T>, registry?: CodecRegistry): Field<T> {
  return new Field(
    (value) => new WithCodec(value, inner, registry),
    (value) => readWith(inner, value, { registry }),
    { shape: { type: 'codec' } },
  )
}
