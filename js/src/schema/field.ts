import { BsonError } from '../base/error.js'
import type { Loose } from '../base/types.js'

import type { ScalarShape, UnknownFields } from './shape.js'

/** Checks a value and converts it. */
export type Convert<T = unknown> = (value: Loose) => T

/** What a document does when a field is missing. */
export type Presence = 'required' | 'optional' | 'defaulted'

/** A stored field of a document. */
export interface Member {
  property: string
  storedName: string
  field: AnyField
}

export interface DocumentShape {
  type: 'document'
  name: string | undefined
  unknown: UnknownFields
  /** In the declared order. */
  members: readonly Member[]
  /** Properties that are not stored. A stored field of such a name is passed over. */
  ignored: readonly string[]
  /** Names that a kept field may not take, beyond those of the properties: a class's methods. */
  reserved: readonly string[]
}

export interface UnionShape {
  type: 'union'
  name: string | undefined
  discriminator: string
  /** Each member, by its literal. */
  members: ReadonlyMap<unknown, AnyField>
}

/** What a builder was given. Descriptions and plain values are derived from it. */
export type Shape =
  | ScalarShape
  | DocumentShape
  | UnionShape
  | { type: 'array'; item: AnyField; max: number | undefined }
  | { type: 'lazy'; lookUp: () => AnyField }
  | { type: 'codec' }

/** @internal */
export interface Traits {
  shape: Shape
  /** None for a required field. */
  presence?: 'optional' | 'defaulted' | 'ignored' | undefined
  /** A value, or a function that makes one. */
  fallback?: unknown
  isNullable?: boolean | undefined
  storedName?: string | undefined
  formerNames?: readonly string[] | undefined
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
  constructor(toStored: Convert, fromStored: Convert<Output>, traits: Traits) {
    this.toStored = toStored
    this.fromStored = fromStored
    this.traits = traits
  }

  /** The field may be missing. */
  optional(): Field<Output, Input, 'optional'> {
    return new Field(this.toStored, this.fromStored, { ...this.traits, presence: 'optional', fallback: undefined })
  }

  /** A missing field reads and writes as this value, or as what this function returns. */
  default(value: Input | (() => Input)): Field<Output, Input, 'defaulted'> {
    return new Field(this.toStored, this.fromStored, { ...this.traits, presence: 'defaulted', fallback: value })
  }

  /** The value may be null. */
  nullable(): Field<Output | null, Input | null, P> {
    const orNull =
      <T>(convert: Convert<T>): Convert<T | null> =>
      (value) =>
        value === null ? null : convert(value)
    return new Field(orNull(this.toStored), orNull(this.fromStored), { ...this.traits, isNullable: true })
  }

  /** The field's name in BSON, if it differs from its name in your code. */
  storedAs(storedName: string): Field<Output, Input, P> {
    return new Field(this.toStored, this.fromStored, { ...this.traits, storedName })
  }

  /** Also reads the field under a stored name that it once had. Both names in one document are `DuplicateName`. */
  formerly(storedName: string): Field<Output, Input, P> {
    if (typeof storedName !== 'string') throw new BsonError('InvalidOption', 'formerly takes a stored name')
    const formerNames = [...(this.traits.formerNames ?? []), storedName]
    return new Field(this.toStored, this.fromStored, { ...this.traits, formerNames })
  }
}

export type AnyField = Field<Loose, Loose, Presence>

/** The type that a schema decodes to. */
export type Infer<S extends AnyField> = S['~types']['output']

/** The type that a schema encodes from. */
export type InferInput<S extends AnyField> = S['~types']['input']
