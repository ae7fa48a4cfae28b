// All that encoding and decoding know of codecs and schemas.

import { BsonError } from '../base/error.js'
import { isRecord, type Loose } from '../base/types.js'
import type { Tag } from '../generated/protocol.js'
import type { Decimal128 } from '../values/decimal128.js'
import type { Address } from '../values/identifiers.js'
import type { Binary } from '../values/mongo.js'
import type { Table } from '../wasm/table.js'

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

/** A schema, as the functions that take one see it. */
export interface Mapping<T> {
  /** @internal */
  readonly walker: Walker
  readonly '~types': { readonly output: T }
}

/** @internal JavaScript's half of the walker in Wasm, which checks a value while it is read or written. */
export interface Walker {
  readonly table: Table
  /** Lays a value on the tape as that walker takes it, and returns its tag. */
  lay(encoder: Loose, value: unknown): Tag
  /** The value that is stored for `value`, as a lossless `decode` would give it. */
  toExact(value: unknown): unknown
  /** The other way round. */
  fromExact(exact: unknown): unknown
}

/** What a document is read as or written from: a schema, a codec, or a class with a codec in the registry. */
export type DocumentType<T = Loose> = Mapping<T> | Codec<T> | Type<T>

/** A `CodecRegistry`, as the functions that take one see it. */
export interface Registry {
  withTypeMap(typeMap: TypeMap): Registry
  get<T>(type: Type<T> | object): Codec<T>
  find(type: object): Codec | undefined
  /** @internal */
  readonly hasTypeMap: boolean
  /** @internal */
  codecOfInstance(value: object): Codec | undefined
  /** @internal */
  codecOfBsonType(type: BsonType): Codec | undefined
}

/** What a codec writes to: exactly one value. In a document each value follows its name; in an array it comes alone. */
export interface BsonWriter {
  /** Names the next value. */
  writeName(name: string): this
  /** Opens a document, which `end` closes. */
  beginDocument(): this
  /** Opens an array, which `end` closes. */
  beginArray(): this
  /** Closes the innermost document or array. */
  end(): this
  /** Any value, as `encode` writes it; or through a schema, a codec, or the registry's codec for a type. */
  write<T>(value: T, type?: DocumentType<T>): this
  /** A string. */
  writeString(value: string): this
  /** A boolean. */
  writeBoolean(value: boolean): this
  /** A null. */
  writeNull(): this
  /** An int32. */
  writeInt32(value: number): this
  /** An int64 where it fits, else a 256-bit integer. */
  writeBigInt(value: bigint): this
  /** A double, even if the value is whole. */
  writeDouble(value: number): this
  /** A decimal128, from the class or from its text. */
  writeDecimal128(value: Decimal128 | string): this
  /** A datetime, from a `Date` or from milliseconds since 1970. */
  writeDate(value: Date | number | bigint): this
  /** An address, from the class or from its text. */
  writeAddress(value: Address | string): this
  /** A binary of subtype 0. */
  writeBytes(value: Uint8Array): this
  /** @internal Passes over the registry, so that a codec for a built-in class does not call itself. */
  writeBuiltIn(value: unknown): this
}

/** What a codec reads from: values in order, from a document that is already validated. */
export interface BsonReader {
  /** Whether another value follows in the open document or array. */
  hasNext(): boolean
  /** The next value's type. */
  peekType(): BsonType
  /** The next field's name. With `expected`, any other name is an error. */
  readName(expected?: string): string
  /** Enters a document, gives each field's name, and leaves it. A value that the loop does not read is skipped. */
  fields(): Generator<string, void>
  /** Enters an array, gives each index, and leaves it. */
  items(): Generator<number, void>
  /** Enters a document, which `end` leaves. */
  beginDocument(): void
  /** Enters an array, which `end` leaves. */
  beginArray(): void
  /** Leaves the innermost document or array, and skips what is left of it. */
  end(): void
  /** Passes the next value. */
  skip(): void
  /** A string. */
  readString(): string
  /** A boolean. */
  readBoolean(): boolean
  /** A null. */
  readNull(): null
  /** Any integer that fits. */
  readInt32(): number
  /** An int32, an int64 or a 256-bit integer. */
  readBigInt(): bigint
  /** A double or an int32. */
  readDouble(): number
  /** A decimal128. */
  readDecimal128(): Decimal128
  /** A datetime within the range of `Date`. */
  readDate(): Date
  /** Any datetime, as milliseconds since 1970. */
  readMillis(): bigint
  /** An address, or a plain binary of 20 bytes. */
  readAddress(): Address
  /** A binary's bytes, whatever its subtype. */
  readBytes(): Uint8Array
  /** A binary with its subtype. */
  readBinary(): Binary
  /** The next value, as `decode` would give it under the registry's type map. */
  readValue(): Loose
  /** The next value, as a lossless `decode` would give it. */
  readExact(): Loose
  /** The next value, through a schema, a codec, or the registry's codec for a type. */
  read<T>(type: DocumentType<T>): T
}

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

/** An object with no `encode` may be the key of a codec in a registry, as an enum is, but a promise never is. */
export function isDocumentType(type: unknown): type is DocumentType {
  return typeof type === 'function' || isRecord(type)
}

export function isMapping(type: object): type is Mapping<Loose> {
  if (!isDocumentType(type)) throw new BsonError('InvalidOption', 'expected a schema, a codec or a class')
  return 'walker' in type
}

/** `type` if it is a codec, else its codec in the registry. */
export function codecFor<T>(type: Codec<T> | object, registry: Registry | undefined): Codec<T> {
  const codec = isCodec(type) ? type : registry?.find(type)
  if (codec === undefined) throw new BsonError('MissingCodec', `there is no codec for ${nameOf(type)}`)
  return codec
}

export function nameOf(type: object | undefined): string {
  return (typeof type === 'function' && type.name) || 'an unnamed type'
}
