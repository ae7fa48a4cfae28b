import { BsonError, choose, quote } from '../base/error.js'
import { CALLBACK, checkArgument, checkNoMore, checkOptions, LATER, type Rules, TEXT } from '../base/options.js'
import { isPlainObject, type Loose } from '../base/types.js'
import { type AnyField, type Presence, traitsOf } from './field.js'
import { Schema } from './schema.js'
import type { DocumentShape, Member, UnknownFields } from './shape.js'

type Fields = Readonly<Record<string, AnyField>>

/** `F` as an object type, in which the fields of presence `Missing` may be left out. */
type Shape<F extends Fields, Side extends 'input' | 'output', Missing extends Presence> = Flat<
  {
    -readonly [K in keyof F as F[K]['~types']['presence'] extends Missing | 'retired' ? never : K]: F[K]['~types'][Side]
  } & {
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
  /** What becomes of a stored field that is not declared. Default: `refuse`, since it may change what a payload means. */
  unknown?: 'drop' | 'keep' | 'refuse' | undefined
  /** How a property's name becomes a stored name, unless it has `storedAs`. */
  naming?: 'snake_case' | 'kebab-case' | 'PascalCase' | ((name: string) => string) | undefined
  /** The property that is stored first, as `_id`. */
  id?: Name | undefined
}

const UNKNOWN_FIELDS: readonly UnknownFields[] = ['refuse', 'drop', 'keep']
const RULES: Rules = { name: TEXT, unknown: TEXT, naming: LATER, id: LATER, class: CALLBACK }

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
export function document(
  fields: Fields,
  options?: DocumentOptions<Loose> & { class?: Loose },
  ...rest: never[]
): Schema<Loose> {
  checkArgument('the fields', fields, { expected: 'an object of schemas', accepts: isPlainObject })
  checkOptions(options, RULES)
  checkNoMore(rest)
  const prototype = options?.class?.prototype
  return new Schema({
    ...shapeOf(Object.entries(fields), options ?? {}, prototype ? namesIn(prototype) : []),
    prototype,
  })
}

/** @internal Takes entries, since an object would move integer-like names to the front. */
export function shapeOf(
  fields: readonly (readonly [string, AnyField])[],
  { name, unknown, naming, id }: DocumentOptions,
  reserved: readonly string[],
): DocumentShape {
  if (id !== undefined && !fields.some(([property]) => property === `${id}`)) {
    throw new BsonError('InvalidOption', `there is no field ${quote(`${id}`)} to be the id`)
  }
  const rename = typeof naming === 'function' ? naming : strategy(naming)
  const storedNames = new Set<string>()
  const members = fields.map(([property, field]): Member => {
    const traits = traitsOf(`the field ${quote(property)}`, field)
    const isId = property === '_id' || (id !== undefined && property === `${id}`)
    const storedName = isId ? '_id' : (traits.storedName ?? checkArgument('a stored name', rename(property), TEXT))
    for (const stored of traits.shape.type === 'ignored' ? [] : [storedName, ...(traits.formerNames ?? [])]) {
      if (storedNames.has(stored)) throw new BsonError('DuplicateName', `two fields are stored as ${quote(stored)}`)
      storedNames.add(stored)
    }
    return { property, storedName, traits }
  })
  const policy = UNKNOWN_FIELDS[choose('unknown', unknown, UNKNOWN_FIELDS)] as UnknownFields
  return {
    type: 'document',
    name,
    unknown: policy,
    members,
    reserved: policy === 'keep' ? reserved : [],
    prototype: undefined,
  }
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
