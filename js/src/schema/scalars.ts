// Schemas of single values that are not numbers.

import {
  checkArgument,
  checkNoMore,
  checkOptions,
  invalidOption,
  NO_RULES,
  type Rule,
  type Rules,
} from '../base/options.js'
import type { CodecRegistry } from '../codecs/registry.js'
import { type Codec, isCodec } from '../document/codec.js'
import { REGISTRY } from '../document/options.js'
import { Limit } from '../generated/protocol.js'
import type { Address, ObjectId, UUID } from '../values/identifiers.js'
import { Field } from './field.js'
import type { Limits } from './numbers.js'
import { type Choice, present, type SingleShape } from './shape.js'

const COUNT: Rule = {
  expected: 'a whole number from 0 to 16,777,216',
  accepts: (count) => Number.isInteger(count) && count >= 0 && count <= Limit.Document,
}
export const LENGTH_RULES: Rules = { min: COUNT, max: COUNT }

const isChoice = (value: unknown): boolean =>
  typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)
const CHOICE: Rule = { expected: 'a string, a finite number or a boolean', accepts: isChoice }
const CHOICES: Rule = {
  expected: "an array of strings, finite numbers or booleans, as in ['buy', 'sell']",
  accepts: (values) => Array.isArray(values) && Array.from(values).every(isChoice),
}
const CODEC: Rule = {
  expected: 'an object with encode and decode',
  accepts: (value) => value !== null && isCodec(value),
}

function single<O, I = O>(
  type: SingleShape['type'],
  [options, ...rest]: [object?, ...unknown[]],
  rules = NO_RULES,
): Field<O, I> {
  checkOptions(options, rules)
  checkNoMore(rest)
  return new Field({ shape: present({ type, ...options }) })
}

/** A string, of `min` to `max` bytes in UTF-8. */
export function string(...options: [limits?: Limits<number>]): Field<string> {
  return single('string', options, LENGTH_RULES)
}

/** A boolean. */
export function boolean(...none: []): Field<boolean> {
  return single('boolean', none)
}

/** A datetime within the range of `Date`. */
export function date(...none: []): Field<Date> {
  return single('date', none)
}

/** A binary of subtype 0, of exactly `length` bytes or of `min` to `max`. */
export function bytes(...options: [limits?: Limits<number> & { length?: number | undefined }]): Field<Uint8Array> {
  const { length, min, max } = options[0] ?? {}
  if (length !== undefined && (min ?? max) !== undefined) throw invalidOption('give length, or else min and max')
  return single('bytes', options, { length: COUNT, ...LENGTH_RULES })
}

/** An address. Decoding also takes a plain binary of 20 bytes, and encoding its text. */
export function address(...none: []): Field<Address, Address | string> {
  return single('address', none)
}

/** An ObjectId. Encoding also takes its text. */
export function objectId(...none: []): Field<ObjectId, ObjectId | string> {
  return single('objectId', none)
}

/** A UUID. Encoding also takes its text. */
export function uuid(...none: []): Field<UUID, UUID | string> {
  return single('uuid', none)
}

/** One of these values. */
export function oneOf<const T extends Choice>(values: readonly T[], ...rest: never[]): Field<T> {
  checkArgument('the choices', values, CHOICES)
  checkNoMore(rest)
  return new Field({ shape: { type: 'oneOf', values: [...values] } })
}

/** Exactly this value. It can tell the members of a union apart. */
export function literal<const T extends Choice>(value: T, ...rest: never[]): Field<T> {
  checkNoMore(rest)
  return new Field({ shape: { type: 'literal', value: checkArgument('a literal', value, CHOICE) } })
}

/** Any valid value. It is given as a lossless `decode` gives it, so that it keeps its BSON types and its order. */
export function any<T = unknown>(...none: []): Field<T> {
  return single('any', none)
}

/** A property that is neither written nor read, whatever is chained to it. */
export function ignored<T = unknown>(...none: []): Field<T, T, 'optional'> {
  checkNoMore(none)
  return new Field({ shape: { type: 'ignored' } })
}

/** A value that goes through a codec, which may take others from `registry`. */
export function codec<T>(inner: Codec<T>, registry?: CodecRegistry, ...rest: never[]): Field<T> {
  checkOptions({ registry }, { registry: REGISTRY })
  checkNoMore(rest)
  return new Field({ shape: { type: 'codec', codec: checkArgument('a codec', inner, CODEC), registry } })
}
