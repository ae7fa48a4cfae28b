// A log as a MongoDB record. docs/reference/formats.md defines the format.

import type * as Mongo from 'mongodb'
import { type DecodedLog, decodeEach, type EventOptions } from '../abi/logs.js'
import { prepareAbi } from '../abi/prepared.js'
import type { Hex, Loose } from '../base/types.js'
import { type ChainLog, twinsBefore } from '../chain/log.js'
import { hash } from '../document/operations.js'
import { toBytes, toHex } from '../wasm/hex.js'
import { holdsOwnClass, MAX_RECORD, Values } from './values.js'

export const FORMAT = 1

export interface LogRecord extends Mongo.Document {
  _id: string
}

export function toRecords(
  mongo: typeof Mongo,
  chainId: number,
  logs: ChainLog[],
  { abi, as, registry, bson, eventName, uuid }: EventOptions,
): LogRecord[] {
  // One at a time, so that what is decoded is garbage at once, which is cheap to collect.
  return logs.map((log, index) => {
    const plain = { abi, bson, eventName, uuid }
    let [decoded] = decodeEach([log], as || registry ? { ...plain, as, registry } : plain)
    if ((as || registry) && holdsOwnClass(decoded?.args)) [decoded] = decodeEach([log], plain)
    return toRecord(mongo, chainId, decoded as DecodedLog<ChainLog>, twinsBefore(logs, index))
  })
}

/** The log that a record was made of. */
export function logOf({ _id, format, chainId, eventName, args, rounded, error, ...record }: LogRecord): ChainLog {
  const { blockNumber, blockTimestamp, data } = record
  return {
    ...(record as ChainLog),
    blockNumber: BigInt(blockNumber),
    ...(blockTimestamp !== undefined && { blockTimestamp: BigInt(blockTimestamp) }),
    data: toHex(data.value()) as Hex,
  }
}

/** Changes when the events of the ABI, the schemas or the codecs in `as` do. */
export function decoderId({ abi, as, bson, eventName, uuid }: EventOptions): string {
  const events = prepareAbi(abi).items.filter(({ type }) => type === 'event')
  const seen = new Set<object>()
  const spell = (_: string, value: Loose): unknown => {
    if (typeof value === 'function' || typeof value === 'bigint') return String(value)
    if (typeof value !== 'object' || value === null) return value
    if (seen.has(value)) return null
    seen.add(value)
    return value instanceof Map ? [...value] : 'decode' in value && value.traits ? value.traits : value
  }
  return hash({ decoder: JSON.stringify([events, as, bson, eventName, uuid], spell) }).slice(2, 18)
}

function toRecord(mongo: typeof Mongo, chainId: number, log: DecodedLog<ChainLog>, twins: number): LogRecord {
  const data = bytesOf(log.data)
  const record: LogRecord = {
    _id: `${chainId}:${log.blockHash}:${log.transactionIndex}:${log.logIndex}${twins > 0 ? `:${twins}` : ''}`,
    format: FORMAT,
    chainId,
    address: log.address.toLowerCase(),
    blockNumber: Number(log.blockNumber),
    blockHash: log.blockHash,
    transactionHash: log.transactionHash,
    transactionIndex: log.transactionIndex,
    logIndex: log.logIndex,
    topics: log.topics.map((topic) => topic.toLowerCase()),
    data: new mongo.Binary(data),
  }
  if (log.blockTimestamp !== undefined) record.blockTimestamp = Number(log.blockTimestamp)
  if (log.error) return { ...record, error: { code: log.error.code, message: log.error.message } }
  record.eventName = log.eventName
  const values = new Values(mongo)
  const args = values.convert(log.args ?? {})
  if (values.size + data.length > MAX_RECORD)
    return { ...record, error: { code: 'TooLarge', message: 'the arguments do not fit a record' } }
  record.args = args
  if (values.rounded.length > 0) record.rounded = values.rounded
  return record
}

/** Node's own reader is quick and pools its memory, but stops at a wrong digit without a word. */
function bytesOf(hex: string): Uint8Array {
  const bytes = Buffer.from(hex.slice(2), 'hex')
  return hex.startsWith('0x') && 2 + 2 * bytes.length === hex.length ? bytes : toBytes(hex)
}
