// A log as a MongoDB record. docs/indexer.md defines the format.

import type * as Mongo from 'mongodb'
import type { DecodedLog, EventOptions } from '../abi/logs.js'
import type { AbiSource } from '../abi/types.js'
import { entriesOf, isBytes, isMap, isPlainObject } from '../base/types.js'
import { type ChainLog, twinsBefore } from '../chain/log.js'
import { Limit, Tag } from '../generated/protocol.js'
import { decodeLogs, EJSON } from '../index.js'
import { tagOf } from '../values/brand.js'
import type { Decimal128 } from '../values/decimal128.js'
import { toBytes } from '../wasm/hex.js'

export const FORMAT = 1

/** Leaves room for the command around a record. */
const MAX_RECORD = Limit.Document - 64 * 1024
const DECIMAL_DIGITS = 34

export interface LogRecord extends Mongo.Document {
  _id: string
}

export function toRecords(
  mongo: typeof Mongo,
  chainId: number,
  logs: ChainLog[],
  { abi, as, registry, bson, eventName, uuid }: EventOptions<AbiSource>,
): LogRecord[] {
  const untyped = (log: ChainLog): DecodedLog<ChainLog> =>
    decodeLogs({ abi, bson, eventName, uuid, logs: [log] })[0] as DecodedLog<ChainLog>
  return decodeLogs({ abi, as, registry, bson, eventName, uuid, logs }).map((log, index) =>
    toRecord(
      mongo,
      chainId,
      (as || registry) && holdsOwnClass(log.args) ? untyped(log) : log,
      twinsBefore(logs, index),
    ),
  )
}

/** A codec makes instances of a user's class, which MongoDB cannot hold. */
function holdsOwnClass(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  if (Array.isArray(value)) return value.some(holdsOwnClass)
  if (isMap(value) || isPlainObject(value)) return entriesOf(value).some(([, item]) => holdsOwnClass(item))
  return !(value instanceof Date || isBytes(value) || tagOf(value) !== undefined)
}

function toRecord(mongo: typeof Mongo, chainId: number, log: DecodedLog<ChainLog>, twins: number): LogRecord {
  const record = {
    _id: `${chainId}:${log.blockHash}:${log.transactionIndex}:${log.logIndex}${twins > 0 ? `:${twins}` : ''}`,
    format: FORMAT,
    chainId,
    address: log.address.toLowerCase(),
    blockNumber: Number(log.blockNumber),
    blockHash: log.blockHash,
    ...(log.blockTimestamp !== undefined && { blockTimestamp: Number(log.blockTimestamp) }),
    transactionHash: log.transactionHash,
    transactionIndex: log.transactionIndex,
    logIndex: log.logIndex,
    topics: log.topics.map((topic) => topic.toLowerCase()),
    data: new mongo.Binary(toBytes(log.data)),
  }
  if (log.error) return { ...record, error: { code: log.error.code, message: log.error.message } }
  const values = new Values(mongo)
  const args = values.convert(log.args ?? {}, 'args')
  const decoded = {
    ...record,
    eventName: log.eventName,
    args,
    ...(values.rounded.length > 0 && { rounded: values.rounded }),
  }
  if (values.size + record.data.length() <= MAX_RECORD) return decoded
  return {
    ...record,
    eventName: log.eventName,
    error: { code: 'TooLarge', message: 'the arguments do not fit a record' },
  }
}

/** A sender's names stay data: none can read as an operator, a path, or one of the driver's own markers. */
function escapeName(name: string): string {
  return name === ''
    ? '%'
    : name.replace(/[%.]|^\$|^_(?=bsontype$|_proto__$)/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`)
}

/** Converts arguments into values that MongoDB can compare. */
class Values {
  readonly rounded: { path: string; exact: string }[] = []
  /** No less than their size in BSON. */
  size = 0

  constructor(private readonly mongo: typeof Mongo) {}

  convert(value: unknown, path: string): unknown {
    // The record will have no arguments anyway, and long names make each further path costly.
    if (this.size > MAX_RECORD) return null
    this.size += 48
    if (typeof value === 'bigint') return this.integer(value, path)
    if (typeof value === 'string') return this.text(value)
    if (typeof value !== 'object' || value === null || value instanceof Date) return value
    if (Array.isArray(value)) return value.map((item, index) => this.convert(item, `${path}.${index}`))
    if (isMap(value) || isPlainObject(value)) {
      return new Map(
        entriesOf(value).map(([name, item]) => {
          const escaped = this.sized(escapeName(name))
          return [escaped, this.convert(item, `${path}.${escaped}`)]
        }),
      )
    }
    if (isBytes(value)) {
      this.size += value.length
      return new this.mongo.Binary(value)
    }
    switch (tagOf(value)) {
      case Tag.Decimal128:
        return new this.mongo.Decimal128((value as Decimal128).toBytes())
      case Tag.Address:
        return String(value).toLowerCase()
      case Tag.ObjectId:
        return new this.mongo.ObjectId(String(value))
      case Tag.Uuid:
        return new this.mongo.UUID(String(value))
      default:
        // A driver would compile a regular expression, and a server refuses some binaries. Text is inert.
        return this.sized(EJSON.stringify(value, { mode: 'canonical' }))
    }
  }

  /** One spelling for an address, so that a query finds it whatever case its sender chose. */
  private text(text: string): string {
    return /^0x[0-9a-fA-F]{40}$/.test(text) ? text.toLowerCase() : this.sized(text)
  }

  private sized(text: string): string {
    this.size += Buffer.byteLength(text)
    return text
  }

  /** MongoDB orders int64 and decimal128 together, but has no wider number. */
  private integer(value: bigint, path: string): unknown {
    if (BigInt.asIntN(64, value) === value) return this.mongo.Long.fromBigInt(value)
    const exact = `${value}`
    const kept = exact.slice(0, DECIMAL_DIGITS + (value < 0n ? 1 : 0))
    if (/[^0]/.test(exact.slice(kept.length))) {
      this.rounded.push({ path: this.sized(path), exact: this.sized(exact) })
      this.size += 48
    }
    return this.mongo.Decimal128.fromString(`${kept}E+${exact.length - kept.length}`)
  }
}
