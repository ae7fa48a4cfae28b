import { wrongType } from '../base/error.js'
import { isMap, isPlainObject } from '../base/types.js'
import type { BsonReader, Codec } from '../document/codec.js'
import { Decimal128 } from '../values/decimal128.js'
import { Address, ObjectId, UUID } from '../values/identifiers.js'
import {
  Binary,
  BSONRegExp,
  BSONSymbol,
  BSONUndefined,
  Code,
  DBPointer,
  MaxKey,
  MinKey,
  Timestamp,
} from '../values/mongo.js'
import { DateTime, Double, Int256, Uint256 } from '../values/numbers.js'
import { SON } from '../values/son.js'

type Read = (reader: BsonReader) => unknown

/** The provider behind `CodecRegistry.default`. */
export function builtInCodec(type: object): Codec | undefined {
  const decode = readers().get(type)
  return decode && { type, decode, encode: (writer, value) => writer.writeBuiltIn(value) }
}

function readers(): Map<object, Read> {
  const entries: Read = (reader) => {
    const document = reader.readValue()
    if (!isMap(document) && !isPlainObject(document)) throw wrongType('a document', document)
    return document
  }
  const ordered = (reader: BsonReader): SON => {
    const son = new SON()
    for (const name of reader.fields()) son.set(name, reader.readValue())
    return son
  }
  const instances = [
    Array,
    ObjectId,
    UUID,
    BSONRegExp,
    BSONSymbol,
    BSONUndefined,
    Code,
    DBPointer,
    MaxKey,
    MinKey,
    Timestamp,
  ]
  return new Map<object, Read>([
    [String, (reader) => reader.readString()],
    [Boolean, (reader) => reader.readBoolean()],
    [Number, (reader) => reader.readDouble()],
    [BigInt, (reader) => reader.readBigInt()],
    [Date, (reader) => reader.readDate()],
    [Uint8Array, (reader) => reader.readBytes()],
    [Decimal128, (reader) => reader.readDecimal128()],
    [Address, (reader) => reader.readAddress()],
    [Double, (reader) => new Double(reader.readDouble())],
    [Uint256, (reader) => new Uint256(reader.readBigInt())],
    [Int256, (reader) => new Int256(reader.readBigInt())],
    [DateTime, (reader) => new DateTime(reader.readMillis())],
    [Binary, (reader) => reader.readBinary()],
    [Object, entries],
    [SON, ordered],
    [Map, (reader) => new Map(ordered(reader))],
    ...instances.map((type): [object, Read] => [type, (reader) => checkInstance(type, reader.readExact())]),
  ])
}

function checkInstance(type: abstract new (...parameters: never[]) => unknown, value: unknown): unknown {
  if (value instanceof type) return value
  throw wrongType(type.name, value)
}
