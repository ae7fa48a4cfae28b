import { BsonError, quote, within, wrongType } from '../base/error.js'
import { isPlainObject, type Loose } from '../base/types.js'
import { Limit } from '../generated/protocol.js'
import { type AnyField, type Convert, Field, type Infer, type InferInput } from './field.js'
import { counts, tooLong, typeNameOf } from './options.js'
import { notAChoice } from './scalars.js'
import { Schema } from './schema.js'

/** An array of items of one schema, at most `max` of them. */
export function array<S extends AnyField>(
  item: S,
  options?: { max?: number | undefined },
): Field<Infer<S>[], readonly InferInput<S>[]> {
  const { max } = counts(options, ['max'])
  const each =
    (convert: Convert, isInPlace: boolean): Convert<Loose> =>
    (values) => {
      if (!Array.isArray(values)) throw wrongType('an array', values)
      const result = isInPlace ? values : []
      const count = Math.min(values.length, max ?? Infinity)
      let index = 0
      try {
        for (; index < count; index++) result[index] = convert(values[index])
      } catch (error) {
        throw within(error, index)
      }
      // A contract meets a wrong item before it meets one too many, so that is the order here too.
      if (count < values.length) throw tooLong(count, 'items', values.length)
      return result
    }
  return new Field(each(item.toStored, false), each(item.fromStored, true), { shape: { type: 'array', item, max } })
}

/** A schema that is looked up when it is used, for a type that contains itself. */
export function lazy<Output, Input = Output>(lookUp: () => Field<Output, Input>): Field<Output, Input> {
  let depth = 0
  const toStored: Convert = (value) => {
    try {
      if (++depth > Limit.Depth) throw new BsonError('TooDeep', 'the value has a cycle, or more than 100 levels')
      return lookUp().toStored(value)
    } finally {
      depth--
    }
  }
  return new Field(toStored, (stored) => lookUp().fromStored(stored), { shape: { type: 'lazy', lookUp } })
}

/** One of several documents, told apart by a property that is a `literal` in each. `name` is the type's name. */
export function union<const S extends readonly Schema<Loose, Loose>[]>(
  discriminator: keyof Infer<S[number]> & string,
  members: S,
  options?: { name?: string | undefined },
): Schema<Infer<S[number]>, InferInput<S[number]>> {
  const tags = members.map((member) => tagOf(member, discriminator))
  const byLiteral = new Map(tags.map((tag, index) => [tag?.literal, members[index] as AnyField]))
  const storedName = tags[0]?.storedName
  if (
    storedName === undefined ||
    byLiteral.size < members.length ||
    tags.some((tag) => tag?.storedName !== storedName)
  ) {
    throw new BsonError(
      'InvalidOption',
      `each member needs its own literal ${quote(discriminator)}, under one stored name and no former one`,
    )
  }
  const pick = (literal: unknown, name: string): AnyField => {
    const member = byLiteral.get(literal as never)
    if (member) return member
    const { code, reason } = notAChoice(byLiteral.keys())
    throw new BsonError(literal === undefined ? 'MissingField' : code, reason, { path: name })
  }
  return new Schema(
    (value) => {
      if (typeof value !== 'object' || value === null) throw wrongType('a document', value)
      return pick(value[discriminator], discriminator).toStored(value)
    },
    (stored) => {
      if (!isPlainObject(stored)) throw wrongType('a document', stored)
      return pick(Object.hasOwn(stored, storedName) ? stored[storedName] : undefined, storedName).fromStored(stored)
    },
    { type: 'union', name: typeNameOf(options), discriminator, members: byLiteral },
  )
}

function tagOf(member: AnyField, discriminator: string): { literal: unknown; storedName: string } | undefined {
  const shape = member?.traits?.shape
  const tag = shape?.type === 'document' ? shape.members.find(({ property }) => property === discriminator) : undefined
  if (tag?.field.traits.shape.type !== 'literal' || tag.field.traits.formerNames) return undefined
  return { literal: tag.field.traits.shape.value, storedName: tag.storedName }
}
