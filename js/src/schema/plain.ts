// A schema's values as data that `JSON.stringify` keeps whole, and back.

import { checkString } from '../base/checks.js'
import { BsonError, quote, within, wrongType } from '../base/error.js'
import { isPlainObject, type Loose } from '../base/types.js'
import { decode, encode, encodeHex } from '../document/operations.js'
import { toBytes, toHex } from '../wasm/hex.js'
import type { AnyField, Shape } from './field.js'

/** Holds a value of no declared type that JSON lacks: the hex of a document whose one nameless field it is. */
const HOLDER = '$bson'
const ISO_DATE = /^(\d{4}|[+-]\d{6})-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{3})?Z$/
const SPECIAL_DOUBLES = ['NaN', 'Infinity', '-Infinity', '-0']

type Visit = (field: AnyField | undefined, value: Loose) => unknown

/** `value` is as decoding gives it. With no `field`, it may be anything. */
export function toPlain(field: AnyField | undefined, value: Loose): unknown {
  const shape = field?.traits.shape ?? { type: 'any' }
  if (value === null && (shape.type !== 'lazy' || field?.traits.isNullable)) return null
  switch (shape.type) {
    case 'int64':
    case 'uint256':
    case 'int256':
    case 'uint':
    case 'int':
    case 'decimal':
    case 'address':
    case 'objectId':
    case 'uuid':
      return String(value)
    case 'double':
      return isJsonNumber(value) ? value : Object.is(value, -0) ? '-0' : String(value)
    case 'date':
      return value.toISOString()
    case 'bytes':
      return toHex(value)
    case 'codec':
      return toPlain(undefined, decode(encode({ value: field?.toStored(value) })).value)
    case 'any':
      if (isJsonNumber(value) || typeof value === 'string' || typeof value === 'boolean') return value
      if (!Array.isArray(value) && (!isPlainObject(value) || Object.keys(value).some((name) => name[0] === '$'))) {
        return { [HOLDER]: encodeHex({ '': value }) }
      }
  }
  return mapChildren(shape, value, toPlain)
}

/** Gives a value as encoding takes it. What has the wrong type is left for encoding to refuse. */
export function fromPlain(field: AnyField | undefined, plain: Loose): unknown {
  const shape = field?.traits.shape ?? { type: 'any' }
  if (plain === null || plain === undefined) return plain
  switch (shape.type) {
    case 'int64':
    case 'uint256':
    case 'int256':
    case 'uint':
    case 'int':
      if (typeof plain !== 'string') return plain
      if (/^-?\d{1,80}$/.test(plain)) return BigInt(plain)
      throw new BsonError('InvalidValue', `expected a whole number, got ${quote(plain)}`)
    case 'decimal':
    case 'address':
    case 'objectId':
    case 'uuid':
      return checkString(plain)
    case 'double':
      return SPECIAL_DOUBLES.includes(plain) ? Number(plain) : plain
    case 'date':
      return parseDate(checkString(plain))
    case 'bytes':
      return toBytes(checkString(plain))
    case 'codec':
      return field?.fromStored(fromPlain(undefined, plain))
    case 'any':
      if (isPlainObject(plain) && HOLDER in plain) return decode(checkString(plain[HOLDER]))['']
  }
  return mapChildren(shape, plain, fromPlain)
}

function mapChildren(shape: Shape, value: Loose, visit: Visit): unknown {
  const at = (key: string | number, field: AnyField | undefined, child: unknown): unknown => {
    try {
      return visit(field, child)
    } catch (error) {
      throw within(error, key)
    }
  }
  if (shape.type === 'lazy') return visit(shape.lookUp(), value)
  if (typeof value !== 'object') return value
  if (shape.type === 'union') {
    const member = shape.members.get(value[shape.discriminator])
    return member ? visit(member, value) : value
  }
  if (Array.isArray(value))
    return value.map((item, index) => at(index, shape.type === 'array' ? shape.item : undefined, item))
  if (shape.type !== 'document' && shape.type !== 'any') throw wrongType(`a value of the type ${shape.type}`, value)
  const fields = new Map(shape.type === 'document' ? shape.members.map(({ property, field }) => [property, field]) : [])
  return Object.fromEntries(Object.entries(value).map(([name, child]) => [name, at(name, fields.get(name), child)]))
}

function isJsonNumber(value: unknown): boolean {
  return Number.isFinite(value) && !Object.is(value, -0)
}

/** `new Date` would read the 30th of February as a day in March, and a time with no zone as local. */
function parseDate(text: string): Date {
  const date = new Date(ISO_DATE.test(text) ? text : Number.NaN)
  if (!Number.isNaN(date.getTime()) && date.toISOString().startsWith(text.slice(0, -1))) return date
  throw new BsonError('InvalidDate', `expected a date such as 2030-04-01T00:00:00.000Z, got ${quote(text)}`)
}
