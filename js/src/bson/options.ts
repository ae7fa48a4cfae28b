import type { Codec, Type } from '../codecs/codec.js'
import type { CodecRegistry } from '../codecs/registry.js'
import { BsonError } from '../error.js'
import type { Loose } from '../types.js'
import type { UuidRepresentation } from '../values/identifiers.js'

/** A schema, as the functions that take one see it. */
export interface Mapping<T> {
  /** @internal */
  readonly toStored: (value: unknown) => unknown
  /** @internal */
  readonly fromStored: (stored: unknown) => T
  readonly '~types': { readonly output: T }
}

/** What a document is read as or written from: a schema, a codec, or a class with a codec in the registry. */
export type DocumentType<T = Loose> = Mapping<T> | Codec<T> | Type<T>

/** Options of `encode`. */
export interface EncodeOptions {
  /** Codecs for your own classes. */
  registry?: CodecRegistry | undefined
  /** How a `UUID` is stored. Default: `standard`. */
  uuid?: UuidRepresentation | undefined
  /** A schema or codec for the top document. */
  as?: DocumentType | undefined
}

/** Options of `decode`. */
export interface DecodeOptions<T = Loose> extends EncodeOptions {
  /** Keeps every type and the order of keys, so that `encode` gives back the same bytes. */
  lossless?: boolean | undefined
  /** Makes every document a `SON`. */
  ordered?: boolean | undefined
  as?: DocumentType<T> | undefined
}

export const NO_OPTIONS: DecodeOptions = {}

export function isMapping(type: object): type is Mapping<Loose> {
  if (Object(type) !== type) throw new BsonError('InvalidOption', 'as must be a schema, a codec or a class')
  return 'fromStored' in type
}

export function checkRegistry(registry: CodecRegistry | undefined): CodecRegistry | undefined {
  if (registry === undefined || typeof registry?.codecOfInstance === 'function') return registry
  throw new BsonError('InvalidOption', 'registry must be a CodecRegistry')
}
