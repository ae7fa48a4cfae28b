// Whether a document fits a schema.

import { BsonError } from '../base/error.js'
import type { Loose } from '../base/types.js'
import type { Schema } from '../schema/schema.js'

/** Why `bytes` does not fit, at the field's byte. For a missing field that is the byte of its parent. */
export function misfit(bytes: Uint8Array, schema: Schema<Loose>): BsonError | undefined {
  try {
    schema.decode(bytes)
    return undefined
  } catch (error) {
    if (!(error instanceof BsonError)) throw error
    return error
  }
}
