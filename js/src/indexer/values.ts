// An event's arguments as values that MongoDB can compare. docs/reference/formats.md lists them.

import type * as Mongo from 'mongodb'
import { entriesOf, isBytes, isMap, isPlainObject } from '../base/types.js'
import { Limit, Tag } from '../generated/protocol.js'
import { EJSON } from '../json/ejson.js'
import { tagOf } from '../values/brand.js'
import type { Decimal128 } from '../values/decimal128.js'

/** Leaves room for the command around a record. */
export const MAX_RECORD = Limit.Document - 64 * 1024
const DECIMAL_DIGITS = 34
const NEEDS_ESCAPE = /[%.]|^\$|^_(?=bsontype$|_proto__$)/
const EVERY_ESCAPE = new RegExp(NEEDS_ESCAPE, 'g')

/** A codec makes instances of a user's class, which MongoDB cannot hold. */
export function holdsOwnClass(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  if (Array.isArray(value)) return value.some(holdsOwnClass)
  if (isMap(value) || isPlainObject(value)) return entriesOf(value).some(([, item]) => holdsOwnClass(item))
  return !(value instanceof Date || isBytes(value) || tagOf(value) !== undefined)
}

/** A sender's names stay data: none can read as an operator, a path, or one of the driver's own markers. */
function escapeName(name: string): string {
  if (name === '') return '%'
  if (!NEEDS_ESCAPE.test(name)) return name
  return name.replace(EVERY_ESCAPE, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`)
}

export class Values {
  readonly rounded: { path: string; exact: string }[] = []
  /** No less than their size in BSON. */
  size = 0
  private readonly path: (string | number)[] = ['args']

  constructor(private readonly mongo: typeof Mongo) {}

  convert(value: unknown): unknown {
    // The record will have no arguments anyway, and long names make each further path costly.
    if (this.size > MAX_RECORD) return null
    this.size += 48
    if (typeof value === 'bigint') return this.integer(value)
    if (typeof value === 'string') return this.text(value)
    if (typeof value !== 'object' || value === null || value instanceof Date) return value
    if (Array.isArray(value)) return value.map((item, index) => this.member(index, item))
    if (isPlainObject(value)) return this.fields(value)
    if (isMap(value)) {
      const entries = entriesOf(value).map(([name, item]) => [this.sized(escapeName(name)), item] as const)
      return new Map(entries.map(([name, item]) => [name, this.member(name, item)]))
    }
    if (isBytes(value)) {
      this.size += value.length
      return new this.mongo.Binary(value)
    }
    switch (tagOf(value)) {
      case Tag.Decimal128:
        return new this.mongo.Decimal128((value as Decimal128).toBytes())
      // A schema's `any` and its kept fields keep their BSON types, which a record does not.
      case Tag.Double:
      case Tag.Uint256:
      case Tag.Int256:
        return this.convert(value.valueOf())
      case Tag.Address:
        return String(value).toLowerCase()
      case Tag.ObjectId:
        return new this.mongo.ObjectId(String(value))
      case Tag.Uuid:
        return new this.mongo.UUID(String(value))
      default:
        // A driver would compile a regular expression, and a server refuses some binaries. Text is inert.
        return this.sized(EJSON.stringify(value, { mode: 'canonical' }))
    }
  }

  private fields(source: Record<string, unknown>): Record<string, unknown> {
    const fields: Record<string, unknown> = {}
    for (const name of Object.keys(source)) {
      const escaped = this.sized(escapeName(name))
      fields[escaped] = this.member(escaped, source[name])
    }
    return fields
  }

  private member(key: string | number, value: unknown): unknown {
    this.path.push(key)
    const converted = this.convert(value)
    this.path.pop()
    return converted
  }

  /** One spelling for an address, so that a query finds it whatever case its sender chose. */
  private text(text: string): string {
    return text.length === 42 && /^0x[0-9a-fA-F]+$/.test(text) ? text.toLowerCase() : this.sized(text)
  }

  private sized(text: string): string {
    this.size += Buffer.byteLength(text)
    return text
  }

  /** MongoDB orders int64 and decimal128 together, but has no wider number. */
  private integer(value: bigint): unknown {
    if (BigInt.asIntN(64, value) === value) return this.mongo.Long.fromBigInt(value)
    const exact = `${value}`
    const kept = exact.slice(0, DECIMAL_DIGITS + (value < 0n ? 1 : 0))
    if (/[^0]/.test(exact.slice(kept.length))) {
      this.rounded.push({ path: this.sized(this.path.join('.')), exact: this.sized(exact) })
      this.size += 48
    }
    return this.mongo.Decimal128.fromString(`${kept}E+${exact.length - kept.length}`)
  }
}
