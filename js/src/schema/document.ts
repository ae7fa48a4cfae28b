import { decode, encode } from '../bson/documents.js'
import { BsonError, choose, quote, within, wrongType } from '../error.js'
import { type Document, isMap, isPlainObject, type Loose, setField } from '../types.js'
import type { AnyField, Convert, Presence } from './field.js'
import { Schema } from './schema.js'

type Fields = Readonly<Record<string, AnyField>>

/** `F` as an object type, in which the fields of presence `Missing` may be left out. */
type Shape<F extends Fields, Side extends 'input' | 'output', Missing extends Presence> = Flat<
  { -readonly [K in keyof F as F[K]['~types']['presence'] extends Missing ? never : K]: F[K]['~types'][Side] } & {
    -readonly [K in keyof F as F[K]['~types']['presence'] extends Missing ? K : never]?:
      | F[K]['~types'][Side]
      | undefined
  }
>
type Flat<T> = { [K in keyof T]: T[K] } & {}
type Output<F extends Fields> = Shape<F, 'output', 'optional'>
type Input<F extends Fields> = Shape<F, 'input', 'optional' | 'defaulted'>

/** Options of `schema.document`. */
export interface DocumentOptions<Name = string> {
  /** What becomes of a field that is not declared. Default: `drop`, so that old readers survive new writers. */
  unknown?: 'drop' | 'keep' | 'refuse' | undefined
  /** How a property's name becomes a stored name, unless it has `storedAs`. */
  naming?: 'snake_case' | 'kebab-case' | 'PascalCase' | ((name: string) => string) | undefined
  /** The property that is stored first, as `_id`. */
  id?: Name | undefined
}

/** @internal */
export interface Member {
  property: string
  storedName: string
  field: AnyField
  fromStored: Convert
}

/** @internal The members of each document schema, for unions. */
export const MEMBERS: WeakMap<object, Member[]> = /* @__PURE__ */ new WeakMap()

/**
 * A document with these fields. With `class`, decoding gives an instance of it, without running its constructor.
 *
 * @example const Item = schema.document({ sku: schema.string(), price: schema.decimal() })
 */
export function document<F extends Fields, T extends Output<F>>(
  fields: F,
  options: DocumentOptions<keyof F> & { class: abstract new (...parameters: never[]) => T },
): Schema<T, T | Input<F>>
export function document<F extends Fields>(fields: F, options?: DocumentOptions<keyof F>): Schema<Output<F>, Input<F>>
export function document(fields: Fields, options: DocumentOptions<Loose> & { class?: Loose } = {}): Schema<Loose> {
  const mapper = new DocumentMapper(fields, options)
  const schema = new Schema(
    (value) => mapper.toStored(value),
    (stored) => mapper.fromStored(stored),
  )
  MEMBERS.set(schema, mapper.members)
  return schema
}

class DocumentMapper {
  readonly members: Member[]
  private readonly byStoredName: Map<string, Member>
  private readonly unknown: DocumentOptions['unknown']
  private readonly prototype: object | undefined
  /** Whether a decoded object can serve as the result. */
  private readonly isInPlace: boolean

  constructor(
    private readonly fields: Fields,
    options: DocumentOptions & { class?: Loose },
  ) {
    this.unknown = (['drop', 'keep', 'refuse'] as const)[choose('unknown', options.unknown, ['drop', 'keep', 'refuse'])]
    this.prototype = options.class?.prototype
    this.members = membersOf(fields, options)
    this.byStoredName = new Map(this.members.map((member) => [member.storedName, member]))
    if (this.byStoredName.size < this.members.length)
      throw new BsonError('DuplicateName', 'two fields have one stored name')
    this.isInPlace =
      this.prototype === undefined && this.members.every((member) => member.property === member.storedName)
  }

  toStored(input: Loose): Map<string, unknown> {
    if (typeof input !== 'object' || input === null || Array.isArray(input)) throw wrongType('an object', input)
    const value = isMap(input) ? Object.fromEntries(input) : input
    const stored = new Map<string, unknown>()
    for (const { property, storedName, field } of this.members) {
      try {
        const given = readProperty(value, property)
        stored.set(storedName, given === undefined ? storedDefault(field) : field.toStored(given))
      } catch (error) {
        throw within(error, property)
      }
    }
    for (const name of Object.keys(value)) {
      if (!Object.hasOwn(this.fields, name) && value[name] !== undefined && this.keeps(name, stored.has(name))) {
        stored.set(name, value[name])
      }
    }
    return stored
  }

  fromStored(stored: unknown): Document {
    if (!isPlainObject(stored)) throw wrongType('a document', stored)
    return (this.isInPlace && this.checkInPlace(stored)) || this.rebuild(stored)
  }

  /** The usual case: the stored names are exactly the declared ones, in order. Otherwise it changes nothing. */
  private checkInPlace(stored: Document): Document | undefined {
    const { members } = this
    let index = 0
    for (const name in stored) if (members[index++]?.storedName !== name) return undefined
    if (index !== members.length) return undefined
    index = 0
    for (const name in stored) {
      try {
        const value = stored[name]
        const checked = (members[index++] as Member).fromStored(value)
        if (checked !== value) stored[name] = checked
      } catch (error) {
        throw within(error, name)
      }
    }
    return stored
  }

  private rebuild(stored: Document): Document {
    const result: Document = this.prototype ? Object.create(this.prototype) : {}
    for (const { property, storedName, field } of this.members) {
      try {
        const value = Object.hasOwn(stored, storedName) ? stored[storedName] : decodedDefault(field)
        if (value !== undefined) setField(result, property, field.fromStored(value))
      } catch (error) {
        throw within(error, storedName)
      }
    }
    if (this.unknown === 'drop') return result
    for (const name in stored) {
      if (this.byStoredName.has(name) || this.fields[name]?.traits?.presence === 'ignored') continue
      // A sender must not fill a renamed property, or hide a method, by way of an unknown field.
      const isTaken = Object.hasOwn(this.fields, name) || (this.prototype !== undefined && name in this.prototype)
      if (this.keeps(name, isTaken)) setField(result, name, stored[name])
    }
    return result
  }

  private keeps(name: string, isTaken: boolean): boolean {
    if (this.unknown === 'drop') return false
    if (this.unknown === 'keep' && !isTaken) return true
    throw new BsonError(
      'UnknownField',
      isTaken ? 'an unknown field has the name of a known one' : 'a field is not expected',
      { path: name },
    )
  }
}

/** A class may have a getter for a field, but what every object inherits is no field. */
function readProperty(value: Document, name: string): unknown {
  return Object.hasOwn(value, name) || !(name in Object.prototype) ? value[name] : undefined
}

function storedDefault({ traits, toStored }: AnyField): unknown {
  if (traits.presence === 'required') throw new BsonError('MissingField', 'a field is missing')
  return traits.makeDefault && toStored(traits.makeDefault())
}

/** Passing the default through BSON gives each result its own copy, in the form that decoding gives. */
function decodedDefault(field: AnyField): unknown {
  const value = storedDefault(field)
  return value === undefined ? undefined : decode(encode({ value })).value
}

function membersOf(fields: Fields, { naming, id }: DocumentOptions): Member[] {
  if (id !== undefined && !Object.hasOwn(fields, id))
    throw new BsonError('InvalidOption', `there is no field ${quote(id)} to be the id`)
  const rename = typeof naming === 'function' ? naming : strategy(naming)
  const members = Object.entries(fields)
    .filter(([, field]) => field.traits.presence !== 'ignored')
    .map(([property, field]) => {
      const storedName = property === id || property === '_id' ? '_id' : (field.traits.storedName ?? rename(property))
      return { property, storedName, field, fromStored: field.fromStored }
    })
  return members.sort((left, right) => Number(right.storedName === '_id') - Number(left.storedName === '_id'))
}

function strategy(naming: string | undefined): (name: string) => string {
  const joinedBy = (separator: string) => (name: string) =>
    name.replace(/([a-z\d])(?=[A-Z])|([A-Z])(?=[A-Z][a-z])/g, `$&${separator}`).toLowerCase()
  const strategies = [
    (name: string) => name,
    joinedBy('_'),
    joinedBy('-'),
    (name: string) => name.charAt(0).toUpperCase() + name.slice(1),
  ]
  return strategies[choose('naming', naming, [undefined, 'snake_case', 'kebab-case', 'PascalCase'])] as (
    name: string,
  ) => string
}
