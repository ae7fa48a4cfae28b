// A description as a schema. It refuses what the crate `evm-bson-schema` refuses, and a test holds the two together.

import { BsonError, moved, quote, within } from '../base/error.js'
import { type Document, isPlainObject, type Loose } from '../base/types.js'
import { array, union } from './composites.js'
import { invalidSchema, isJsonScalar, VERSION } from './description.js'
import { schemaOf, shapeOf } from './document.js'
import type { AnyField } from './field.js'
import { decodedDefault } from './mapper.js'
import { decimal, double, int, int32, int64, int256, uint, uint256 } from './numbers.js'
import { fromPlain } from './plain.js'
import { address, any, boolean, bytes, date, ignored, literal, objectId, oneOf, string, uuid } from './scalars.js'
import type { Schema } from './schema.js'

const MAX_LEVELS = 32
const FIELD_KEYS = ['field', 'storedAs', 'formerly', 'optional', 'default', 'nullable']

/** The keys that a type takes, and its builder. */
type Recipe = [keys: string[], build: (node: Loose) => AnyField]

/** The schema that a description stands for. It takes the object that `describe` gives, or its JSON. */
export function fromDescription<T = Document>(description: unknown): Schema<T> {
  const top: Loose = typeof description === 'string' ? parse(description) : description
  if (top?.version !== VERSION) {
    const isLater = Number.isInteger(top?.version) && top.version > VERSION
    throw invalidSchema(
      isLater
        ? `version ${top.version} needs a later evm-bson`
        : `a description is an object with "version": ${VERSION}`,
    )
  }
  if (top.type !== 'document' && top.type !== 'union') throw invalidSchema('the top type must be document or union')
  return new Reader().type(top, ['version']) as Schema<T>
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\ufeff/, ''))
  } catch (cause) {
    throw new BsonError('InvalidJson', `the JSON is malformed: ${(cause as Error).message}`, { cause })
  }
}

class Reader {
  /** A type's name is taken from its start, and usable from its end. */
  private readonly named = new Map<string, AnyField | undefined>()
  private depth = 0
  private readonly recipes = new Map<unknown, Recipe>([
    ...Object.entries({ boolean, int32, int64, uint256, int256, double, date, address, objectId, uuid, any }).map(
      ([type, build]): [string, Recipe] => [type, [[], build]],
    ),
    ['uint', [['bits'], ({ bits }) => uint(bits)]],
    ['int', [['bits'], ({ bits }) => int(bits)]],
    ['decimal', [['scale'], ({ scale }) => decimal({ scale })]],
    ['string', [['max'], ({ max }) => string({ max })]],
    ['bytes', [['length', 'max'], ({ length, max }) => bytes({ length, max })]],
    [
      'literal',
      [['value'], ({ value }) => literal(expect('value', value, isJsonScalar, 'a string, number or boolean'))],
    ],
    [
      'oneOf',
      [['values'], ({ values }) => oneOf(listOf('values', values, isJsonScalar, 'strings, numbers or booleans'))],
    ],
    ['array', [['item', 'max'], ({ item, max }) => this.nested(() => array(this.value(item, ['nullable']), { max }))]],
    ['document', [['name', 'unknown', 'fields', 'ignored', 'reserved'], (node) => this.define(node, this.document)]],
    ['union', [['name', 'discriminator', 'members'], (node) => this.define(node, this.union)]],
  ])

  type(node: Loose, otherKeys: string[]): AnyField {
    const [keys, build] = (isPlainObject(node) && this.recipes.get(node.type)) || []
    if (!keys || !build)
      throw invalidSchema(`expected an object whose "type" is one of ${[...this.recipes.keys()].join(', ')}`)
    const allowed = ['type', ...keys, ...otherKeys]
    const stray = Object.keys(node).find((key) => !allowed.includes(key))
    if (stray !== undefined) throw invalidSchema(`the key ${quote(stray)} is not one of ${allowed.join(', ')}`)
    try {
      return build(node)
    } catch (error) {
      throw asInvalidSchema(error)
    }
  }

  private value(node: Loose, otherKeys: string[]): AnyField {
    const field = this.type(node, otherKeys)
    return flag(node, 'nullable') ? field.nullable() : field
  }

  private nested(build: () => AnyField): AnyField {
    if (++this.depth > MAX_LEVELS) throw invalidSchema(`it has more than ${MAX_LEVELS} levels: make it flatter`)
    const field = build()
    this.depth--
    return field
  }

  /** A type with nothing but its name stands for the earlier one of that name. */
  private define(node: Loose, build: (this: Reader, node: Loose) => AnyField): AnyField {
    const { name, type } = node
    if (name === undefined) return build.call(this, node)
    expect('name', name, isString, 'a string')
    if (this.recipes.get(type)?.[0].every((key) => key === 'name' || node[key] === undefined)) {
      const earlier = this.named.get(name)
      if (earlier !== undefined && earlier.traits.shape.type === type) return earlier
      throw invalidSchema(`no earlier ${type} is named ${quote(name)}: define it where it is first used`)
    }
    if (this.named.has(name)) {
      throw invalidSchema(`two types are named ${quote(name)}: rename one, or give only the name to use it again`)
    }
    this.named.set(name, undefined)
    const field = build.call(this, node)
    this.named.set(name, field)
    return field
  }

  private document(node: Loose): AnyField {
    return this.nested(() => {
      const fields = [
        ...listOf('fields', node.fields, isPlainObject, 'objects').map((field) => this.field(field)),
        ...namesOf(node, 'ignored').map((name): [string, AnyField] => [name, ignored()]),
      ]
      const repeated = fields.find(([name], index) => fields.findIndex(([other]) => other === name) < index)
      if (repeated) throw within(invalidSchema('two fields have this name: rename one'), repeated[0])
      return schemaOf(shapeOf(fields, { name: node.name, unknown: node.unknown }, namesOf(node, 'reserved')))
    })
  }

  private union({ name, discriminator, members }: Loose): AnyField {
    const isDocument = (member: Loose): member is object => member?.type === 'document'
    const schemas = listOf('members', members, isDocument, 'documents').map((member) => this.type(member, []))
    return union(expect('discriminator', discriminator, isString, 'a string'), schemas as Schema<Loose>[], { name })
  }

  private field(node: Loose): [string, AnyField] {
    const property = expect('field', node.field, isString, "the field's name")
    try {
      const { storedAs = property } = node
      expect('storedAs', storedAs, isString, 'a string')
      if (property === '_id' && storedAs !== '_id') throw invalidSchema('_id is stored as _id: leave out "storedAs"')
      const formerNames = namesOf(node, 'formerly')
      if ([storedAs, ...formerNames].some((name) => name.includes('\0'))) {
        throw invalidSchema('a stored name holds a zero byte: take it out')
      }
      const field = formerNames.reduce(
        (each, name) => each.formerly(name),
        this.value(node, FIELD_KEYS).storedAs(storedAs),
      )
      const isOptional = flag(node, 'optional')
      if (node.default === undefined) return [property, isOptional ? field.optional() : field]
      if (isOptional) throw invalidSchema('a field with a default is never missing: leave out "optional"')
      return [property, withDefault(field, node.default)]
    } catch (error) {
      throw within(error, property)
    }
  }
}

function withDefault(field: AnyField, plain: unknown): AnyField {
  try {
    const defaulted = field.default(fromPlain(field, plain))
    decodedDefault(defaulted)
    return defaulted
  } catch (error) {
    throw invalidSchema(`its default is wrong: ${(error as Error).message}`)
  }
}

/** A builder's complaint about an option, under the name that a description's faults have. */
function asInvalidSchema(error: unknown): unknown {
  if (!(error instanceof BsonError) || error.code === 'InvalidSchema') return error
  return moved(invalidSchema(error.reason), { path: error.path })
}

function isString(value: unknown): value is string {
  return typeof value === 'string'
}

function expect<T>(key: string, value: unknown, accepts: (value: unknown) => value is T, expected: string): T {
  if (accepts(value)) return value
  throw invalidSchema(`"${key}" must be ${expected}`)
}

function listOf<T>(key: string, list: unknown, accepts: (value: unknown) => value is T, expected: string): T[] {
  if (Array.isArray(list) && list.every(accepts)) return [...list]
  throw invalidSchema(`"${key}" must be a list of ${expected}`)
}

function namesOf(node: Loose, key: string): string[] {
  return node[key] === undefined ? [] : listOf(key, node[key], isString, 'strings')
}

function flag(node: Loose, key: string): boolean {
  return node[key] !== undefined && expect(key, node[key], (value) => typeof value === 'boolean', 'true or false')
}
