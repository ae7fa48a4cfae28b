// A schema as plain data. docs/descriptions.md defines the format, and the crate `evm-bson-schema` reads it too.

import { BsonError, quote, within } from '../base/error.js'
import type { AnyField, DocumentShape, Member, UnionShape } from './field.js'
import { decodedDefault } from './mapper.js'
import { toPlain } from './plain.js'

export const VERSION = 1

/** A schema as JSON. */
export interface Description {
  version: number
  type: 'document' | 'union'
  name?: string
  [key: string]: unknown
}

type Node = Record<string, unknown>

/** A schema as plain data, from which code is generated. What is code itself, such as a codec, is an error. */
export function describe(schema: AnyField & { decode: unknown }): Description {
  const type = schema?.traits?.shape.type
  if (type !== 'document' && type !== 'union') throw invalidSchema('expected a document or a union')
  return { version: VERSION, ...new Describer().type(schema) } as Description
}

export function invalidSchema(reason: string): BsonError {
  return new BsonError('InvalidSchema', `the schema cannot be used: ${reason}`)
}

class Describer {
  /** Each named type so far, and its description on its own. */
  private readonly named = new Map<string, { shape: object; text: () => string }>()

  type({ traits: { shape } }: AnyField): Node {
    switch (shape.type) {
      case 'codec':
        throw invalidSchema('a codec is code, which has no description: declare the type that it stores')
      case 'lazy':
        throw invalidSchema(
          'a lazy type has no description: name the type directly, or use any() if it contains itself',
        )
      case 'array':
        return present({ type: 'array', max: shape.max, item: this.value(shape.item) })
      case 'document':
      case 'union':
        return this.isRepeat(shape) ? { type: shape.type, name: shape.name } : this.define(shape)
      case 'literal':
      case 'oneOf':
        if (![shape.type === 'oneOf' ? shape.values : shape.value].flat().every(isJsonScalar)) {
          throw invalidSchema('JSON cannot hold one of the choices: use strings, booleans or finite numbers')
        }
    }
    return JSON.parse(JSON.stringify(shape))
  }

  private value(field: AnyField): Node {
    return present({ ...this.type(field), nullable: field.traits.isNullable })
  }

  private isRepeat(shape: DocumentShape | UnionShape): boolean {
    if (shape.name === undefined) return false
    const text = (): string => JSON.stringify(new Describer().define(shape))
    const earlier = this.named.get(shape.name)
    if (earlier === undefined) this.named.set(shape.name, { shape, text })
    else if (earlier.shape !== shape && earlier.text() !== text()) {
      throw invalidSchema(`two different types are named ${quote(shape.name)}: give one another name`)
    }
    return earlier !== undefined
  }

  private define(shape: DocumentShape | UnionShape): Node {
    const { type, name } = shape
    if (type === 'union') {
      const members = Array.from(shape.members.values(), (member) => this.type(member))
      return present({ type, name, discriminator: shape.discriminator, members })
    }
    return present({
      type,
      name,
      unknown: shape.unknown === 'drop' ? undefined : shape.unknown,
      fields: shape.members.map((member) => this.field(member)),
      ignored: unlessEmpty(shape.ignored),
      reserved: unlessEmpty(shape.reserved),
    })
  }

  private field({ property, storedName, field }: Member): Node {
    const { presence, fallback, formerNames = [] } = field.traits
    try {
      if (typeof fallback === 'function') {
        throw invalidSchema('a default that is a function has no description: give a value, or use optional()')
      }
      const { fields, members, item, ...type } = this.value(field)
      const stored = presence === 'defaulted' ? decodedDefault(field) : undefined
      return present({
        field: property,
        ...type,
        storedAs: storedName === property ? undefined : storedName,
        formerly: unlessEmpty(formerNames),
        optional: (presence !== undefined && stored === undefined) || undefined,
        default: stored === undefined ? undefined : toPlain(field, field.fromStored(stored)),
        // What is long comes last.
        ...{ fields, members, item },
      })
    } catch (error) {
      throw within(error, property)
    }
  }
}

function present(node: Node): Node {
  return Object.fromEntries(Object.entries(node).filter(([, value]) => value !== undefined))
}

function unlessEmpty(names: readonly string[]): string[] | undefined {
  return names.length > 0 ? [...names] : undefined
}

export function isJsonScalar(value: unknown): value is string | number | boolean {
  return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)
}
