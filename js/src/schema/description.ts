// A schema as plain data. docs/reference/descriptions.md defines the format, and the crate `evm-bson-schema` checks it.

import { quote, within } from '../base/error.js'
import { checkNoMore } from '../base/options.js'
import type { AnyField } from './field.js'
import { invalidSchema } from './plan.js'
import { type CompositeShape, isComposite, type Member, present, type Shape, type Traits } from './shape.js'
import { held, toPlain } from './walker.js'

const VERSION = 2

/** A schema as JSON. */
export interface Description {
  version: number
  type: 'document' | 'union' | 'versions'
  name?: string
  [key: string]: unknown
}

type Node = Record<string, unknown>

/** A schema as plain data, from which code is generated. What is code itself, such as a codec, is an error. */
export function describe(schema: AnyField & { decode: unknown }, ...rest: never[]): Description {
  checkNoMore(rest)
  const shape = schema?.traits?.shape
  if (shape === undefined || !isComposite(shape)) throw invalidSchema('expected a document, a union or versions')
  return { version: VERSION, ...new Describer().type(shape) } as Description
}

class Describer {
  /** Each named type so far, and its description on its own. */
  private readonly named = new Map<string, { shape: object; text: () => string }>()

  type(shape: Shape): Node {
    switch (shape.type) {
      case 'codec':
        throw invalidSchema('a codec is code, which has no description: declare the type that it stores')
      case 'lazy':
        throw invalidSchema(
          'a lazy type has no description: name the type directly, or use any() if it contains itself',
        )
      case 'array':
        return present({ type: 'array', min: shape.min, max: shape.max, item: this.value(shape.item) })
      case 'document':
      case 'union':
      case 'versions':
        return this.isRepeat(shape) ? { type: shape.type, name: shape.name } : this.define(shape)
      default:
        return JSON.parse(JSON.stringify(shape))
    }
  }

  private value({ shape, isNullable }: Traits): Node {
    return present({ ...this.type(shape), nullable: isNullable })
  }

  private isRepeat(shape: CompositeShape): boolean {
    if (shape.name === undefined) return false
    const text = (): string => JSON.stringify(new Describer().define(shape))
    const earlier = this.named.get(shape.name)
    if (earlier === undefined) this.named.set(shape.name, { shape, text })
    else if (earlier.shape !== shape && earlier.text() !== text()) {
      throw invalidSchema(`two different types are named ${quote(shape.name)}: give one another name`)
    }
    return earlier !== undefined
  }

  private define(shape: CompositeShape): Node {
    const { type, name } = shape
    if (type === 'union') {
      const members = Array.from(shape.members.values(), (member) => this.type(member))
      return present({ type, name, discriminator: shape.discriminator, members })
    }
    if (type === 'versions') {
      return present({
        type,
        name,
        members: Array.from(shape.members, ([version, member]) => ({ version, ...this.type(member) })),
      })
    }
    const isIgnored = ({ traits }: Member): boolean => traits.shape.type === 'ignored'
    return present({
      type,
      name,
      unknown: shape.unknown === 'refuse' ? undefined : shape.unknown,
      fields: shape.members.filter((member) => !isIgnored(member)).map((member) => this.field(member)),
      ignored: unlessEmpty(shape.members.filter(isIgnored).map(({ property }) => property)),
      reserved: unlessEmpty(shape.reserved),
    })
  }

  private field({ property, storedName, traits }: Member): Node {
    const { presence, fallback, formerNames = [] } = traits
    try {
      if (typeof fallback === 'function') {
        throw invalidSchema('a default that is a function has no description: give a value, or use optional()')
      }
      const { fields, members, item, ...type } = this.value(traits)
      return present({
        field: property,
        ...type,
        storedAs: storedName === property ? undefined : storedName,
        formerly: unlessEmpty(formerNames),
        optional: presence === 'optional' || undefined,
        retired: presence === 'retired' || undefined,
        default: presence === 'defaulted' ? held(traits, (holder) => toPlain(holder, { '': fallback })['']) : undefined,
        // What is long comes last.
        ...{ fields, members, item },
      })
    } catch (error) {
      throw within(error, property)
    }
  }
}

function unlessEmpty(names: readonly string[]): string[] | undefined {
  return names.length > 0 ? [...names] : undefined
}
