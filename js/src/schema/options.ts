// Checks of what a builder is given. A limit that is misspelt would otherwise limit nothing.

import { BsonError, quote } from '../base/error.js'
import { Limit } from '../generated/protocol.js'

/** The options that are set, each a whole number from zero to `most`. */
export function counts<Name extends string>(
  options: Partial<Record<Name, number | undefined>> | undefined,
  names: readonly Name[],
  most: number = Limit.Document,
): Partial<Record<Name, number>> {
  if (options === undefined) return {}
  if (Object(options) !== options) throw new BsonError('InvalidOption', `expected options, as in { ${names[0]}: 2 }`)
  const given = Object.entries(options).filter(([, value]) => value !== undefined)
  for (const [name, value] of given) {
    if (!names.includes(name as Name)) {
      throw new BsonError('InvalidOption', `there is no option ${quote(name)}: use ${names.join(' or ')}`)
    }
    if (typeof value !== 'number' || !Number.isInteger(value) || value < 0 || value > most) {
      throw new BsonError('InvalidOption', `${name} must be a whole number from 0 to ${most}`)
    }
  }
  return Object.fromEntries(given) as Partial<Record<Name, number>>
}

export function typeNameOf(options: { name?: string | undefined } | undefined): string | undefined {
  if (options?.name === undefined || typeof options.name === 'string') return options?.name
  throw new BsonError('InvalidOption', "a type's name must be a string")
}

export function tooLong(max: number, unit: string, size: number): BsonError {
  return new BsonError('OutOfRange', `expected at most ${max} ${unit}, got ${size}`)
}
