import type { Loose } from '../types.js'
import type { BsonReader } from './reader.js'
import type { CodecRegistry } from './registry.js'
import type { BsonWriter } from './writer.js'

/** A class whose instances are `T`. */
export type Type<T = Loose> = abstract new (...parameters: never[]) => T

/** Writes and reads exactly one BSON value for a `T`. */
export interface Codec<T = Loose> {
  /** What a registry finds it by: a class, or for values that have none, any object, such as an enum. */
  readonly type?: object
  /** Writes `value` as one BSON value. */
  encode(writer: BsonWriter, value: NoInfer<T>): void
  /** Reads one BSON value. */
  decode(reader: BsonReader): T
}

/** Makes the codec for a type, if it knows the type. It may take other codecs from the registry, even its own. */
export type CodecProvider = (type: object, registry: CodecRegistry) => Codec | undefined

/** The type of a BSON value, with the three EVM types apart from other binaries. */
export type BsonType =
  | 'double'
  | 'string'
  | 'document'
  | 'array'
  | 'binary'
  | 'undefined'
  | 'objectId'
  | 'boolean'
  | 'datetime'
  | 'null'
  | 'regex'
  | 'dbPointer'
  | 'code'
  | 'symbol'
  | 'codeWithScope'
  | 'int32'
  | 'timestamp'
  | 'int64'
  | 'decimal128'
  | 'uint256'
  | 'int256'
  | 'address'
  | 'maxKey'
  | 'minKey'

/** What each BSON type decodes to: a codec, or a type with a codec in the registry. */
export type TypeMap = { readonly [T in BsonType]?: Codec | object }

export function isCodec<T>(value: Codec<T> | object): value is Codec<T> {
  const candidate = value as Partial<Codec>
  return typeof value === 'object' && typeof candidate.encode === 'function' && typeof candidate.decode === 'function'
}

export function nameOf(type: object | undefined): string {
  return (typeof type === 'function' && type.name) || 'an unnamed type'
}
