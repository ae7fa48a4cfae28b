// What each builder was given. Descriptions and plain values are derived from it.

import type { AnyField } from './field.js'

export type Choice = string | number | boolean

export type UnknownFields = 'drop' | 'keep' | 'refuse'

/** A shape with no field inside it. It is its own description. */
export type ScalarShape =
  | { type: 'boolean' | 'int32' | 'int64' | 'uint256' | 'int256' | 'double' }
  | { type: 'date' | 'address' | 'objectId' | 'uuid' | 'any' }
  | { type: 'uint' | 'int'; bits: number }
  | { type: 'decimal'; scale?: number | undefined }
  | { type: 'string'; max?: number | undefined }
  | { type: 'bytes'; length?: number | undefined; max?: number | undefined }
  | { type: 'oneOf'; values: readonly Choice[] }
  | { type: 'literal'; value: Choice }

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

export type Shape =
  | ScalarShape
  | DocumentShape
  | UnionShape
  | { type: 'array'; item: AnyField; max: number | undefined }
  | { type: 'lazy'; lookUp: () => AnyField }
  | { type: 'codec' }
