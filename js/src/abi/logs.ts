import { adopt, type BsonError, quote, wrongType } from '../base/error.js'
import { checkOptions, LATER, type Rules, TEXT } from '../base/options.js'
import type { Data, Loose } from '../base/types.js'
import { toHex } from '../wasm/hex.js'
import { onlyFit } from './choose.js'
import { ABI_RULES, checkNames } from './documents.js'
import { canonicalSignature } from './forms.js'
import { type AbiEvent, notInAbi, prepareAbi } from './prepared.js'
import type { AbiOptions } from './types.js'
import { decodeValues } from './values.js'

export const EVENT_RULES: Rules = { ...ABI_RULES, eventName: TEXT }
const LOG_RULES: Rules = { ...EVENT_RULES, data: LATER, topics: LATER }
const LOGS_RULES: Rules = { ...EVENT_RULES, logs: LATER }
/** Among the keys of a whole log, which differ from chain to chain, only these are surely slips. */
const SLIP = /^(schemas?|ass?|bsons?|event_?name|registry|loss_?less|ordered|uuid)$/i

/** Tables with a column for each topic fill the unused ones with null. */
type Topic = Data | null | undefined

/** The part of a log that decoding needs. */
export interface RawLog {
  readonly data: Data
  readonly topics: readonly Topic[]
}

/** Which events to decode, and how. */
export interface EventOptions extends AbiOptions {
  /** Only this event, by name or signature. An anonymous event has no topic, so it must be named. */
  eventName?: string | undefined
}

/** An event. `args` is an object if each parameter has a name, and else an array. */
export interface DecodedEvent {
  eventName: string
  args: Loose
}

/** A log with its event, or with the reason why it has none. */
export type DecodedLog<Log> = Log &
  ((DecodedEvent & { error?: undefined }) | { eventName?: undefined; args?: undefined; error: BsonError })

/**
 * One log's event, with its documents as objects. An indexed `bytes` is only a hash.
 *
 * @example const { args } = decodeLog({ abi, data: log.data, topics: log.topics })
 */
export function decodeLog(options: EventOptions & RawLog): DecodedEvent {
  if (!isWholeLog(options)) checkOptions(options, LOG_RULES)
  else for (const key in options) if (SLIP.test(key)) checkOptions({ [key]: (options as Loose)[key] }, LOG_RULES)
  return decodeEvent(options, options)
}

/** Each log with its `eventName` and `args`, or with its `error`: one bad log stops nothing. */
export function decodeLogs<Log extends RawLog>(options: EventOptions & { logs: readonly Log[] }): DecodedLog<Log>[] {
  checkOptions(options, LOGS_RULES)
  checkEventOptions(options)
  if (!Array.isArray(options.logs)) throw wrongType('an array of logs', options.logs)
  return decodeEach(options.logs, options)
}

/** As `decodeLogs`, with options that are already checked. */
export function decodeEach<Log extends RawLog>(logs: readonly Log[], options: EventOptions): DecodedLog<Log>[] {
  return logs.map((log: Log) => {
    try {
      return Object.assign(withoutDecoding(log) as Log & object, decodeEvent(log, options))
    } catch (error) {
      return { ...withoutDecoding(log), error: adopt(error, 'InvalidValue', 'reading the log') }
    }
  })
}

/** Throws what would be wrong for every log. Returns the first topics to ask a node for, or none for any. */
export function checkEventOptions(options: EventOptions): string[] {
  const topics = [...prepareAbi(options?.abi).eventsByTopic]
    .filter(([topic, events]) =>
      options.eventName === undefined ? topic !== '' : events.some(isNamed(options.eventName)),
    )
    .map(([topic]) => topic)
  if (options.eventName !== undefined && topics.length === 0) throw notInAbi(`event ${quote(options.eventName)}`)
  checkNames(options)
  return topics.includes('') ? [] : topics
}

/** Whether a log was spread into the options, as nodes, clients and data warehouses spell it. */
function isWholeLog(options: Loose): boolean {
  return (options?.address ?? options?.blockNumber ?? options?.block_number ?? options?.transactionHash) !== undefined
}

function isText(topic: Topic): topic is string {
  return typeof topic === 'string'
}

function asText(topics: readonly Topic[]): string[] {
  const used = [...topics]
  while (used.length > 0 && (used.at(-1) ?? null) === null) used.pop()
  return used.map((topic) => toHex(topic as Data))
}

/** A log may come with what viem, ethers or an earlier call made of it. */
function withoutDecoding<Log>(log: Log): Log {
  const { eventName, args, error, ...rest } = (log ?? {}) as Loose
  return rest
}

function isNamed(text: string): (event: AbiEvent) => boolean {
  const wanted = /^\w+$/.test(text) ? text : canonicalSignature(text)
  return ({ name, signature }) => name === wanted || signature === wanted
}

function decodeEvent(log: RawLog, options: EventOptions): DecodedEvent {
  const events = prepareAbi(options?.abi).eventsByTopic
  if (!Array.isArray(log?.topics)) throw wrongType('an array of topics', log?.topics)
  const topics = log.topics.every(isText) ? log.topics : asText(log.topics)
  const found = topics[0] ? events.get(topics[0]) : undefined
  const candidates =
    found?.length === 1 && options.eventName === undefined ? found : choose(events, topics, options.eventName)
  return onlyFit(candidates, decodeAs, { data: log.data, topics, options }, 'keep only one of them in the ABI')
}

function choose(events: Map<string, AbiEvent[]>, topics: readonly string[], eventName: string | undefined): AbiEvent[] {
  const first = topics[0] || 'none'
  let candidates = events.get(first.toLowerCase()) ?? []
  if (eventName !== undefined) candidates = [...candidates, ...(events.get('') ?? [])].filter(isNamed(eventName))
  if (candidates.length === 0)
    throw notInAbi(`event ${eventName === undefined ? '' : `${quote(eventName)} `}with the topic ${quote(first)}`)
  // ERC-20's and ERC-721's `Transfer` share a topic, and differ in how many parameters are indexed.
  const fitting = candidates.filter((event) => event.topicCount === topics.length)
  return fitting.length > 0 ? fitting : candidates
}

function decodeAs(
  { name, layout, isAnonymous }: AbiEvent,
  log: { data: Data; topics: readonly string[]; options: EventOptions },
): DecodedEvent {
  const values = decodeValues(layout, log.data, log.topics, isAnonymous ? 0 : 1, log.options)
  return { eventName: name, args: values.length === 0 ? undefined : layout.tuple.byName(values) }
}
