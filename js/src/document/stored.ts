// What a schema hands to the encoder, besides ordinary values.

import type { Codec, Registry } from './codec.js'

/** A document's fields, in order and with no name twice. It is several times as cheap to make as a `Map`. */
export class StoredFields {
  constructor(
    readonly names: readonly string[],
    readonly values: readonly unknown[],
  ) {}
}

/** A value that is to be written through this codec and registry, whatever the encoder's own options say. */
export class WithCodec {
  constructor(
    readonly value: unknown,
    readonly codec: Codec,
    readonly registry: Registry | undefined,
  ) {}
}
