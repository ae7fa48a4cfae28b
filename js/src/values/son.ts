import { BsonError, quote, wrongType } from '../base/error.js'
import {
  type Document,
  entriesOf,
  isBytes,
  isDate,
  isMap,
  isPlainObject,
  isRecord,
  type Loose,
  setField,
} from '../base/types.js'
import { Tag } from '../generated/protocol.js'
import { tagOf } from './brand.js'
import { Binary, Code } from './mongo.js'

type Entries<V> = Iterable<readonly [string, V]> | Readonly<Record<string, V>>

/** A document that keeps the order of every key. A plain object moves integer-like keys to the front. */
export class SON<V = Loose> extends Map<string, V> {
  /** The keys, deleted ones among them, once `popItem` has needed them: a `Map` has no way to its end. */
  #order: string[] | undefined

  /** From pairs, a `Map` or a plain object. */
  constructor(entries?: Entries<V> | null) {
    super()
    if (entries) this.update(entries)
  }

  /** Sets each entry. A key that is already here keeps its place. */
  update(entries: Entries<V>): this {
    if (!isRecord(entries) && !(Symbol.iterator in Object(entries) && typeof entries === 'object'))
      throw wrongType('pairs, a Map or an object', entries)
    for (const [key, value] of Symbol.iterator in entries ? entries : Object.entries(entries)) this.set(key, value)
    return this
  }

  /** The key's value, after setting it if it was missing. */
  setDefault(key: string, value: V): V {
    if (!this.has(key)) this.set(key, value)
    return this.get(key) as V
  }

  /** Takes out a key and returns its value. A missing key gives `fallback`, or an error if there is none. */
  pop(key: string, ...fallback: [] | [V]): V {
    const value = this.get(key)
    if (this.delete(key)) return value as V
    if (fallback.length === 1) return fallback[0]
    throw new BsonError('MissingField', `there is no key ${quote(key)}`)
  }

  /** Takes out the last entry. */
  popItem(): [string, V] {
    this.#order ??= [...this.keys()]
    for (let key = this.#order.pop(); key !== undefined; key = this.#order.pop()) {
      if (this.has(key)) return [key, this.pop(key)]
    }
    throw new BsonError('MissingField', 'the SON is empty')
  }

  override set(key: string, value: V): this {
    if (this.#order && !this.has(key) && this.#order.push(key) > 2 * this.size + 16) this.#order = undefined
    return super.set(key, value)
  }

  /** A copy that shares its values. */
  copy(): SON<V> {
    return new SON(this)
  }

  /** A copy that shares no document, array, date or bytes. Cycles and shared parts stay so within the copy. */
  deepCopy(): SON<V> {
    return rebuild(this, false, new Map()) as SON<V>
  }

  /** A plain object, with every nested `SON` and `Map` made plain too. */
  toObject(): Document {
    return rebuild(this, true, new Map()) as Document
  }

  /** The same as `toObject`. */
  toJSON(): Document {
    return this.toObject()
  }

  /** Deep equality. Order counts between two maps, but not against a plain object. */
  equals(other: unknown): boolean {
    return areEqual(this, other, new Map())
  }
}

/** A decoded document: a `SON` if one was asked for, or if a plain object would lose an order that must be kept. */
export function documentOf(entries: [string, unknown][], lossless: boolean, ordered: boolean | undefined): Document {
  const needsOrder = ordered || (lossless && entries.some(([name]) => /^\d+$/.test(name)))
  return needsOrder ? new SON(entries) : Object.fromEntries(entries)
}

function rebuild(value: unknown, makePlain: boolean, copies: Map<unknown, unknown>): unknown {
  if (typeof value !== 'object' || value === null) return value
  if (copies.has(value)) return copies.get(value)
  if (isBytes(value)) return new Uint8Array(value)
  if (isDate(value)) return new Date(value)
  if (tagOf(value) === Tag.Binary) return new Binary(new Uint8Array((value as Binary).bytes), (value as Binary).subtype)
  if (tagOf(value) === Tag.CodeWithScope) {
    return new Code((value as Code).code, rebuild((value as Code).scope, makePlain, copies) as Document)
  }
  if (!Array.isArray(value) && !isMap(value) && !isPlainObject(value)) return value
  const copy = Array.isArray(value) ? new Array(value.length) : isMap(value) && !makePlain ? new SON() : {}
  copies.set(value, copy)
  for (const [key, item] of entriesOf(value)) {
    if (copy instanceof SON) copy.set(key, rebuild(item, makePlain, copies))
    else setField(copy, key, rebuild(item, makePlain, copies))
  }
  return copy
}

function areEqual(left: unknown, right: unknown, assumed: Map<unknown, unknown>): boolean {
  if (Object.is(left, right)) return true
  if (typeof left !== 'object' || typeof right !== 'object' || !left || !right) return false
  if (assumed.get(left) === right) return true
  if (kindOf(left) !== kindOf(right)) return false
  if (isDate(left)) return Object.is(Number(left), Number(right))
  if (left instanceof RegExp) return String(left) === String(right)
  if (isBytes(left) && isBytes(right))
    return left.length === right.length && left.every((byte, index) => byte === right[index])
  assumed.set(left, right)
  const [ours, theirs] = [entriesOf(left), entriesOf(right)]
  const byKey = new Map(theirs)
  const isInPlace = (key: string, index: number): boolean =>
    isMap(left) && isMap(right) ? theirs[index]?.[0] === key : byKey.has(key)
  return (
    ours.length === theirs.length &&
    ours.every(([key, item], index) => isInPlace(key, index) && areEqual(item, byKey.get(key), assumed))
  )
}

function kindOf(value: object): unknown {
  if (isMap(value) || isPlainObject(value)) return Object
  if (Array.isArray(value)) return Array
  return isBytes(value) ? Uint8Array : isDate(value) ? Date : (tagOf(value) ?? Object.getPrototypeOf(value))
}
