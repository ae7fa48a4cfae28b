// Values as the MongoDB driver's serializer reads them. It calls `toBSON` on whatever has one.

import { BsonError } from '../base/error.js'

/** The driver refuses a value of any other major version than its own. */
const BSON_VERSION = 7

export function forDriver(type: string, fields: object = {}): object {
  return {
    ...fields,
    _bsontype: type,
    [Symbol.for('@@mdb.bson.type')]: type,
    [Symbol.for('@@mdb.bson.version')]: BSON_VERSION,
  }
}

export function binaryForDriver(subtype: number, bytes: Uint8Array): object {
  return forDriver('Binary', { sub_type: subtype, buffer: bytes, position: bytes.length })
}

export function notForDriver(what: string): BsonError {
  return new BsonError('WrongType', `the MongoDB driver cannot store ${what}`)
}
