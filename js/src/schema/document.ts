import { BsonError, choose, quote } from '../base/error.js'
import type { Loose } from '../base/types.js'
import type { AnyField, DocumentShape, Member, Presence } from './field.js'
import { DocumentMapper } from './mapper.js'
import { typeNameOf } from './options.js'
import { Schema } from './schema.js'
import type { UnknownFields } from './shape.js'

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
  /** The type's name in generated code and in typed data. A nested type without one is named after its place. */
  name?: string | undefined
  /** What becomes of a field that is not declared. Default: `drop`, so that old readers survive new writers. */
  unknown?: 'drop' | 'keep' | 'refuse' | undefined
  /** How a property's name becomes a stored name, unless it has `storedAs`. */
  naming?: 'snake_case' | 'kebab-case' | 'PascalCase' | ((name: string) => string) | undefined
  /** The property that is stored first, as `_id`. */
  id?: Name | undefined
}

const UNKNOWN_FIELDS: readonly UnknownFields[] = ['drop', 'keep', 'refuse']

/**
 * A document with these fields. With `class`, decoding gives an instance of it, without running its constructor.
 *
 * @example const Item = schema.document({ sku: schema.string(), price: schema.decimal({ scale: 2 }) })
 */
export function document<F extends Fields, T extends Output<F>>(
  fields: F,
  options: DocumentOptions<keyof F> & { class: abstract new (...parameters: never[]) => T },
): Schema<T, T | Input<F>>
export function document<F extends Fields>(fields: F, options?: DocumentOptions<keyof F>): Schema<Output<F>, Input<F>>
export function document(fields: Fields, options: DocumentOptions<Loose> & { class?: Loose } = {}): Schema<Loose> {
  const prototype = options.class?.prototype
  const shape = shapeOf(Object.entries(fields), options, prototype ? namesIn(prototype) : [])
  return schemaOf(shape, prototype)
}

/** @internal Takes entries, since an object would move integer-like names to the front. */
export function shapeOf(
  fields: readonly (readonly [string, AnyField])[],
  options: DocumentOptions,
  reserved: readonly string[],
): DocumentShape {
  const { naming, id } = options
  if (id !== undefined && !fields.some(([property]) => property === `${id}`)) {
    throw new BsonError('InvalidOption', `there is no field ${quote(id)} to be the id`)
  }
  const rename = typeof naming === 'function' ? naming : strategy(naming)
  const toMember = ([property, field]: readonly [string, AnyField]): Member => {
    const storedName = property === id || property === '_id' ? '_id' : (field.traits.storedName ?? rename(property))
    return { property, storedName, field }
  }
  const isIgnored = ([, field]: readonly [string, AnyField]): boolean => field.traits.presence === 'ignored'
  const unknown = UNKNOWN_FIELDS[choose('unknown', options.unknown, UNKNOWN_FIELDS)] as UnknownFields
  return {
    type: 'document',
    name: typeNameOf(options),
    unknown,
    members: fields.filter((entry) => !isIgnored(entry)).map(toMember),
    ignored: fields.filter(isIgnored).map(([property]) => property),
    reserved: unknown === 'keep' ? reserved : [],
  }
}

/** @internal */
export function schemaOf(shape: DocumentShape, prototype?: object): Schema<Loose> {
  const mapper = new DocumentMapper(shape, prototype)
  return new Schema(
    (value) => mapper.toStored(value),
    (stored) => mapper.fromStored(stored),
    shape,
  )
}

function namesIn(prototype: object | null): string[] {
  if (prototype === null) return []
  return [...new Set([...Object.getOwnPropertyNames(prototype), ...namesIn(Object.getPrototypeOf(prototype))])].sort()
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
