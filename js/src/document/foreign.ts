import { BsonError } from '../base/error.js'
import type { Loose } from '../base/types.js'
import { Decimal128 } from '../values/decimal128.js'
import { ObjectId } from '../values/identifiers.js'
import { Binary, BSONRegExp, BSONSymbol, Code, MaxKey, MinKey, Timestamp } from '../values/mongo.js'
import { Double } from '../values/numbers.js'

/**
 * Our equivalent of a `RegExp`, a value from npm `bson` or an instance with `toBSON`, or else `undefined`.
 * Only class instances come here, so a plain object's `_bsontype` stays a field.
 */
export function fromForeign(value: Loose): unknown {
  if (Object.prototype.toString.call(value) === '[object RegExp]') return fromRegExp(value)
  switch (Object.getPrototypeOf(value)._bsontype) {
    case 'Decimal128':
      return new Decimal128(value.bytes)
    case 'ObjectId':
    case 'ObjectID':
      return new ObjectId(value.toHexString())
    case 'Long':
      return BigInt(value.toString())
    case 'Int32':
      return value.value
    case 'Double':
      return new Double(value.value)
    case 'Binary':
      return new Binary(value.buffer.subarray(0, value.position), value.sub_type)
    case 'Timestamp':
      return new Timestamp({ t: value.high >>> 0, i: value.low >>> 0 })
    case 'BSONRegExp':
      return new BSONRegExp(value.pattern, value.options)
    case 'BSONSymbol':
      return new BSONSymbol(value.value)
    case 'Code':
      return new Code(value.code, value.scope)
    case 'DBRef':
      return new Map([
        ['$ref', value.collection],
        ['$id', value.oid],
        ['$db', value.db ?? undefined],
        ...Object.entries(value.fields),
      ])
    case 'MinKey':
      return new MinKey()
    case 'MaxKey':
      return new MaxKey()
    default:
      return typeof value.toBSON === 'function' ? value.toBSON() : undefined
  }
}

function fromRegExp({ source, flags }: RegExp): BSONRegExp {
  if (/[vy]/.test(flags)) throw new BsonError('InvalidValue', 'BSON has no flag v or y for a regular expression')
  // These two say how to search, not what matches.
  return new BSONRegExp(source, flags.replace(/[dg]/g, ''))
}
