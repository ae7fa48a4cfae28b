import { BsonError } from './error.js'

/**
 * A property of every value class. A structured clone loses the class but keeps this, and since no BSON name can hold a
 * zero byte, no encoder will store the clone as a document of its insides.
 */
export const MARK = '\0evm-bson'

export function cloned(): BsonError {
  return new BsonError('WrongType', "a copy of a value has lost its class: send the bytes, or a schema's toPlain")
}
