import { BsonError } from '../error.js'
import { type Codec, isCodec, nameOf } from './codec.js'
import type { CodecRegistry } from './registry.js'

/** `type` if it is a codec, else its codec in the registry. */
export function codecFor<T>(type: Codec<T> | object, registry: CodecRegistry | undefined): Codec<T> {
  const codec = isCodec(type) ? type : registry?.find(type)
  if (codec === undefined) throw new BsonError('MissingCodec', `there is no codec for ${nameOf(type)}`)
  return codec
}
