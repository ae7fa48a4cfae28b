import type { CoreErrorCode } from '../generated/protocol.js'

import { defineField } from './types.js'

/** What went wrong. Where Rust or Solidity can meet the same fault, they give it the same name. */
export type ErrorCode =
  | Exclude<CoreErrorCode, 'SignLost'>
  | 'Cycle'
  | 'InvalidOption'
  | 'NotInAbi'
  | 'Ambiguous'
  | 'MissingCodec'
  | 'CodecFailed'
  | 'RpcFailed'
  | 'ReorgTooDeep'
  | 'Aborted'
  | 'WasmUnavailable'

/** Where a fault is, and what caused it. */
export interface Place {
  /** The names and indexes that lead to the faulty field. */
  steps?: readonly (string | number)[] | undefined
  offset?: number | undefined
  line?: number | undefined
  column?: number | undefined
  cause?: unknown
}

const BRAND: unique symbol = /* @__PURE__ */ Symbol.for('evm-bson.error')

/** A fault that this package has found. `instanceof` works across its ESM and CommonJS builds. */
export class BsonError extends Error {
  declare readonly name: 'BsonError'
  /** A stable name for the fault. */
  readonly code: ErrorCode
  /** The message without its place. */
  declare readonly reason: string
  /** The faulty field, such as `items.3.price`. */
  declare readonly path?: string
  /** The same path, one name or index at a time. */
  declare readonly steps: readonly (string | number)[]
  /** The byte offset of the faulty element. */
  declare readonly offset?: number
  /** The line in text input, from 1. */
  declare readonly line?: number
  /** The column in text input, from 1. */
  declare readonly column?: number

  constructor(code: ErrorCode, reason: string, place: Place = {}) {
    const { steps = [], offset, line, column } = place
    const path = steps.length > 0 ? steps.join('.') : undefined
    super(reason + describePlace(path, place), place.cause === undefined ? undefined : { cause: place.cause })
    // Assignment would fail where `Error.prototype` is frozen.
    defineField(this, 'name', 'BsonError')
    this.code = code
    Object.defineProperties(this, { reason: { value: reason }, steps: { value: steps }, [BRAND]: { value: true } })
    for (const [key, value] of Object.entries({ path, offset, line, column })) {
      if (value !== undefined) defineField(this, key, value)
    }
  }

  static override [Symbol.hasInstance](value: unknown): value is BsonError {
    // biome-ignore lint/complexity/noThisInStatic: a subclass inherits this method, and must know only its own.
    if (this !== BsonError) return Function.prototype[Symbol.hasInstance].call(this, value)
    return typeof value === 'object' && value !== null && BRAND in value
  }
}

function describePlace(path: string | undefined, { offset, line, column }: Place): string {
  const field = path === undefined ? '' : `, in field ${quote(path)}`
  if (line !== undefined) return `${field}, at line ${line}, column ${column}`
  return offset === undefined ? field : `${field}, at byte ${offset}`
}

/** A user's text inside a message: escaped, and short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 240 ? `${text.slice(0, 120)}…${text.slice(-120)}` : text)
}

/** The same fault at another place. */
export function moved(error: BsonError, place: Place): BsonError {
  return new BsonError(error.code, error.reason, { ...error, steps: error.steps, cause: error.cause, ...place })
}

/** What a user's getter or codec threw, as one of our errors. */
export function adopt(thrown: unknown, code: ErrorCode, source: string): BsonError {
  if (thrown instanceof BsonError) return thrown
  return new BsonError(code, `${source} threw: ${(thrown as Error | undefined)?.message ?? thrown}`, { cause: thrown })
}

/** Puts the name or index of an enclosing field in front of an error's path. */
export function within(thrown: unknown, parent: string | number): BsonError {
  const error = adopt(thrown, 'InvalidValue', 'reading the value')
  return moved(error, { steps: [parent, ...error.steps] })
}

/** Takes a nameless field, which only held a value, off the front of an error's path. */
export function outOfHolder(error: unknown): unknown {
  return error instanceof BsonError ? moved(error, { steps: error.steps.slice(1) }) : error
}

export function tooLarge(): BsonError {
  return new BsonError('TooLarge', 'the data is too large: a document holds at most 16 MiB')
}

export function wrongType(expected: string, value: unknown): BsonError {
  return new BsonError('WrongType', `expected ${expected}, got ${typeName(value)}`)
}

export function typeName(value: unknown): string {
  if (typeof value !== 'object') return typeof value
  return value === null ? 'null' : Object.getPrototypeOf(value)?.constructor?.name || 'Object'
}

/** The index of an option's value among its choices. The first is the default. */
export function choose(option: string, value: unknown, choices: readonly unknown[]): number {
  const index = value === undefined ? 0 : choices.indexOf(value)
  if (index >= 0) return index
  throw new BsonError('InvalidOption', `${option} must be one of ${choices.filter(Boolean).join(', ')}`)
}
