import type { Loose } from '../types.js'

/** Checks a value and converts it. */
export type Convert<T = unknown> = (value: Loose) => T

/** What a document does when a field is missing. */
export type Presence = 'required' | 'optional' | 'defaulted'

/** @internal */
export interface Traits {
  presence: Presence | 'ignored'
  makeDefault?: (() => unknown) | undefined
  storedName?: string | undefined
  /** The one value of a literal, by which a union knows its member. */
  literal?: unknown
}

/** The schema of one value. `Output` is what decoding gives, and `Input` what encoding takes. */
export class Field<Output, Input = Output, P extends Presence = 'required'> {
  /** Only for type inference; it does not exist at run time. */
  declare readonly '~types': { output: Output; input: Input; presence: P }
  /** @internal From a checked value to what `encode` writes. */
  readonly toStored: Convert
  /** @internal From what a plain `decode` gives to a checked value. It may reuse its argument. */
  readonly fromStored: Convert<Output>
  /** @internal */
  readonly traits: Traits

  /** @internal */
  constructor(toStored: Convert, fromStored: Convert<Output>, traits: Traits = { presence: 'required' }) {
    this.toStored = toStored
    this.fromStored = fromStored
    this.traits = traits
  }

  /** The field may be missing. */
  optional(): Field<Output, Input, 'optional'> {
    return new Field(this.toStored, this.fromStored, { ...this.traits, presence: 'optional', makeDefault: undefined })
  }

  /** A missing field reads and writes as this value, or as what this function returns. */
  default(value: Input | (() => Input)): Field<Output, Input, 'defaulted'> {
    const makeDefault = typeof value === 'function' ? (value as () => Input) : () => value
    return new Field(this.toStored, this.fromStored, { ...this.traits, presence: 'defaulted', makeDefault })
  }

  /** The value may be null. */
  nullable(): Field<Output | null, Input | null, P> {
    const orNull =
      <T>(convert: Convert<T>): Convert<T | null> =>
      (value) =>
        value === null ? null : convert(value)
    return new Field(orNull(this.toStored), orNull(this.fromStored), this.traits)
  }

  /** The field's name in BSON, if it differs from its name in your code. */
  storedAs(storedName: string): Field<Output, Input, P> {
    return new Field(this.toStored, this.fromStored, { ...this.traits, storedName })
  }
}

export type AnyField = Field<Loose, Loose, Presence>

/** The type that a schema decodes to. */
export type Infer<S extends AnyField> = S['~types']['output']

/** The type that a schema encodes from. */
export type InferInput<S extends AnyField> = S['~types']['input']
