import { BsonError, quote, within, wrongType } from '../error.js'
import type { Loose } from '../types.js'
import { Limit } from '../wasm/tags.js'
import { MEMBERS } from './document.js'
import { type AnyField, type Convert, Field, type Infer, type InferInput } from './field.js'
import { Schema } from './schema.js'

/** An array of items of one schema. */
export function array<S extends AnyField>(item: S): Field<Infer<S>[], readonly InferInput<S>[]> {
  const each =
    (convert: Convert, isInPlace: boolean): Convert<Loose> =>
    (values) => {
      if (!Array.isArray(values)) throw wrongType('an array', values)
      const result = isInPlace ? values : []
      let index = 0
      try {
        for (; index < values.length; index++) result[index] = convert(values[index])
      } catch (error) {
        throw within(error, index)
      }
      return result
    }
  return new Field(each(item.toStored, false), each(item.fromStored, true))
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
  return new Field(toStored, (stored) => lookUp().fromStored(stored))
}

/** One of several documents, told apart by a property that is a `literal` in each. */
export function union<const S extends readonly Schema<Loose, Loose>[]>(
  discriminator: keyof Infer<S[number]> & string,
  members: S,
): Schema<Infer<S[number]>, InferInput<S[number]>> {
  const tags = members.map((member) => MEMBERS.get(member)?.find(({ property }) => property === discriminator))
  const byLiteral = new Map(tags.map((tag, index) => [tag?.field.traits.literal, members[index]]))
  const storedName = tags[0]?.storedName
  if (
    storedName === undefined ||
    byLiteral.has(undefined) ||
    byLiteral.size < members.length ||
    tags.some((tag) => tag?.storedName !== storedName)
  ) {
    throw new BsonError(
      'InvalidOption',
      `each member needs its own literal ${quote(discriminator)}, under one stored name`,
    )
  }
  const pick = (value: Loose, name: string): Schema<Loose, Loose> => {
    if (typeof value !== 'object' || value === null) throw wrongType('a document', value)
    const member = byLiteral.get(value[name])
    if (member) return member
    const choices = [...byLiteral.keys()].map((choice) => JSON.stringify(choice)).join(' or ')
    throw new BsonError(value[name] === undefined ? 'MissingField' : 'InvalidValue', `expected ${choices}`, {
      path: name,
    })
  }
  return new Schema(
    (value) => pick(value, discriminator).toStored(value),
    (stored) => pick(stored, storedName).fromStored(stored),
  )
}
