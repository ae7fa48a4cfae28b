import { checkOptions, FLAG, type Rule, type Rules, TEXT } from '../base/options.js'
import type { Loose } from '../base/types.js'
import type { UuidRepresentation } from '../values/identifiers.js'
import { type DocumentType, isDocumentType, type Registry } from './codec.js'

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

export const REGISTRY: Rule = {
  expected: 'a CodecRegistry',
  accepts: (value) => typeof value?.codecOfInstance === 'function',
}
export const VALUE_RULES: Rules = { registry: REGISTRY, uuid: TEXT, lossless: FLAG, ordered: FLAG }
/** One object of options may serve both ways, so encoding takes those of decoding too. */
export const DOCUMENT_RULES: Rules = {
  ...VALUE_RULES,
  as: { expected: 'a schema, a codec or a class', accepts: isDocumentType },
}

export const NO_OPTIONS: DecodeOptions = {}

/** A checked copy, made before Wasm is called: a getter that ran later could call the library and overwrite the reply. */
export function settled<T>(
  options: DecodeOptions<T> | null | undefined,
  rules: Rules = DOCUMENT_RULES,
): DecodeOptions<T> {
  if (options === NO_OPTIONS || options === undefined || options === null) return NO_OPTIONS
  checkOptions(options, rules)
  return copyOf(options)
}

/** Just the options of decoding, out of an object that is already checked. */
export function copyOf<T>(options: DecodeOptions<T>): DecodeOptions<T> {
  const { as, registry, uuid, lossless, ordered } = options
  return { as, registry, uuid, lossless, ordered }
}
