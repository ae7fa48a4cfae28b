// The payloads of single values on the tape to Wasm. Each function returns the tag that belongs before it.

import { checkInteger } from '../base/checks.js'
import { BsonError, wrongType } from '../base/error.js'
import { Subtype, Tag } from '../generated/protocol.js'
import type { Decimal128 } from '../values/decimal128.js'
import { type Address, type ObjectId, reorder, type UUID } from '../values/identifiers.js'
import type { Binary, BSONRegExp, BSONSymbol, Code, DBPointer, Timestamp } from '../values/mongo.js'
import type { DateTime, Double, Uint256 } from '../values/numbers.js'
import type { TapeWriter } from '../wasm/tape-writer.js'

/** What a value class needs of the encoder: the scope of a `Code` is a document. */
interface Encoder {
  readonly tape: TapeWriter
  readonly uuidOrder: string | undefined
  value(value: unknown): Tag
}

export function writeBigInt(tape: TapeWriter, value: bigint): Tag {
  if (BigInt.asIntN(64, value) === value) {
    tape.int64(value)
    return Tag.Int64
  }
  return writeWord(tape, value < 0n ? Subtype.Int256 : Subtype.Uint256, checkInteger(value, value < 0n, 256))
}

export function writeBytes(tape: TapeWriter, bytes: Uint8Array): Tag {
  tape.byte(Subtype.Generic)
  tape.sizedBytes(bytes)
  return Tag.Binary
}

export function writeDate(tape: TapeWriter, date: Date): Tag {
  const millis = date.getTime()
  if (Number.isNaN(millis)) throw new BsonError('InvalidDate', 'the Date is invalid')
  tape.wholeNumber(millis)
  return Tag.DateTime
}

export function writeDecimal(tape: TapeWriter, decimal: Decimal128): Tag {
  tape.int128(decimal.bits0, decimal.bits1, decimal.bits2, decimal.bits3)
  return Tag.Decimal128
}

export function writeValueClass(encoder: Encoder, tag: Tag, value: object): Tag {
  const { tape, uuidOrder } = encoder
  switch (tag) {
    case Tag.Decimal128:
      return writeDecimal(tape, value as Decimal128)
    case Tag.Address:
      tape.byte(Subtype.Address)
      tape.int32(20)
      tape.digits((value as Address).text, 2)
      return Tag.Binary
    case Tag.Uint256:
    case Tag.Int256:
      return writeWord(tape, tag === Tag.Int256 ? Subtype.Int256 : Subtype.Uint256, (value as Uint256).value)
    case Tag.Uuid: {
      const bytes = (value as UUID).toBytes()
      tape.byte(uuidOrder ? Subtype.LegacyUuid : Subtype.Uuid)
      tape.sizedBytes(uuidOrder ? reorder(bytes, uuidOrder) : bytes)
      return Tag.Binary
    }
    case Tag.FarDateTime:
      tape.int64((value as DateTime).value)
      return Tag.DateTime
    case Tag.Binary:
      tape.byte((value as Binary).subtype)
      tape.sizedBytes((value as Binary).bytes)
      break
    case Tag.Double: {
      const double = value as Double
      if (double.nanBits === undefined) tape.double(double.value)
      else tape.int64(double.nanBits)
      break
    }
    case Tag.ObjectId:
      tape.digits((value as ObjectId).text, 0)
      break
    case Tag.Timestamp:
      tape.int32((value as Timestamp).t)
      tape.int32((value as Timestamp).i)
      break
    case Tag.Regex:
      tape.text((value as BSONRegExp).pattern)
      tape.text((value as BSONRegExp).options)
      break
    case Tag.Symbol:
      tape.text((value as BSONSymbol).value)
      break
    case Tag.DbPointer:
      tape.text((value as DBPointer).namespace)
      tape.digits((value as DBPointer).id.text, 0)
      break
    case Tag.Code:
    case Tag.CodeWithScope: {
      const { code, scope } = value as Code
      tape.text(code)
      if (scope !== undefined && encoder.value(scope) !== Tag.Document) throw wrongType('a scope object', scope)
    }
  }
  return tag
}

function writeWord(tape: TapeWriter, subtype: Subtype, value: bigint): Tag {
  tape.byte(subtype)
  tape.int32(32)
  tape.word(value)
  return Tag.Binary
}
