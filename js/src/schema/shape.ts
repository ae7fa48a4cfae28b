// What the builders were given. It is data, which Rust checks when a schema is first used.

import type { Codec, Registry } from '../document/codec.js'

/** What a `literal` or a `oneOf` can hold. */
export type Choice = string | number | boolean

export type UnknownFields = 'refuse' | 'drop' | 'keep'

/** The schema of one value, and what its document does with it. */
export interface Traits {
  shape: Shape
  /** None for a required field. */
  presence?: 'optional' | 'defaulted' | 'retired' | undefined
  /** A value, or a function that makes one. */
  fallback?: unknown
  isNullable?: boolean | undefined
  storedName?: string | undefined
  formerNames?: readonly string[] | undefined
}

export interface Member {
  property: string
  storedName: string
  traits: Traits
}

export interface DocumentShape {
  type: 'document'
  name: string | undefined
  unknown: UnknownFields
  /** In the declared order, with those that are `ignored`. */
  members: readonly Member[]
  /** Names that a kept field may not take, beyond those of the properties: a class's methods. */
  reserved: readonly string[]
  prototype: object | undefined
}

export interface UnionShape {
  type: 'union'
  name: string | undefined
  discriminator: string
  /** Each member, by its literal. */
  members: ReadonlyMap<unknown, DocumentShape>
}

export interface VersionsShape {
  type: 'versions'
  name: string | undefined
  members: ReadonlyMap<string, DocumentShape | UnionShape>
}

export interface ArrayShape {
  type: 'array'
  item: Traits
  min?: number | undefined
  max?: number | undefined
}

/** A shape with no other inside it. It is its own description. */
export interface SingleShape {
  type:
    | 'boolean'
    | 'int32'
    | 'int64'
    | 'uint256'
    | 'int256'
    | 'uint'
    | 'int'
    | 'double'
    | 'decimal'
    | 'string'
    | 'bytes'
    | 'date'
    | 'address'
    | 'objectId'
    | 'uuid'
    | 'any'
    | 'oneOf'
    | 'literal'
  [option: string]: unknown
}

export type CompositeShape = DocumentShape | UnionShape | VersionsShape

export type Shape =
  | SingleShape
  | CompositeShape
  | ArrayShape
  | { type: 'ignored' }
  | { type: 'lazy'; lookUp: () => Traits }
  | { type: 'codec'; codec: Codec; registry: Registry | undefined }

export function isComposite(shape: Shape): shape is CompositeShape {
  return shape.type === 'document' || shape.type === 'union' || shape.type === 'versions'
}

/** Without the entries that are `undefined`, which a description leaves out. */
export function present<T extends object>(node: T): T {
  return Object.fromEntries(Object.entries(node).filter(([, value]) => value !== undefined)) as T
}
