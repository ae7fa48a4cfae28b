import { BsonError } from '../base/error.js'
import type { Loose } from '../base/types.js'
import type { UuidRepresentation } from '../values/identifiers.js'
import type { DocumentType, Registry } from './codec.js'

/** Options of `encode`. */
export interface EncodeOptions {
  /** Codecs for your own classes. */
  registry?: Registry | undefined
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

/** A copy, made before Wasm is called: a getter that ran later could call the library and overwrite the reply. */
export function settled<T>(options: DecodeOptions<T> | null | undefined): DecodeOptions<T> {
  if (options === NO_OPTIONS || options === undefined || options === null) return NO_OPTIONS
  const { as, registry, uuid, lossless, ordered } = options
  return { as, registry, uuid, lossless, ordered }
}

export function checkRegistry(registry: Registry | undefined): Registry | undefined {
  if (registry === undefined || typeof registry?.codecOfInstance === 'function') return registry
  throw new BsonError('InvalidOption', 'registry must be a CodecRegistry')
}
