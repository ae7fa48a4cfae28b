// A node that lags, or has pruned its history, answers a range with too few logs and no error. So a range counts as
// read only if the node shows that it has both ends. A log at an end shows that; a silent end is asked about again.

import type { Loose } from '../base/types.js'
import { areLogs, type ChainLog, type Filter, merged, partsOf } from './log.js'
import { type ChainNode, type Header, headerCall, logsCall, logsOf } from './node.js'
import { OBSOLETE, TOO_WIDE } from './rpc.js'
import type { Witness } from './witnesses.js'

/** Why a range must be read again. */
export interface Setback {
  waitingFor: string
}

export interface Range {
  start: number
  end: number
  /** The header of `end`, if a reorg may still take it. */
  last?: Header | undefined
  /** The caller checks each of its blocks itself. */
  isRecent?: boolean
}

/** `hash` is that of the range's last block. */
export type Reading = { logs: ChainLog[]; hash: string } | Setback | typeof TOO_WIDE

export function discord({ start, end }: Range): Setback {
  return { waitingFor: `the node's answers about blocks ${start} to ${end} to agree` }
}

export function lacking(number: number): Setback {
  return { waitingFor: `the node to give block ${number}: it lags, or has pruned that block` }
}

export async function readRange(node: ChainNode, filter: Filter, range: Range): Promise<Reading> {
  const readings = await Promise.all(partsOf(filter).map((part) => readPart(node, part, range)))
  const lists: ChainLog[][] = []
  const hashes = new Set<string>()
  for (const reading of readings) {
    if (reading === TOO_WIDE || 'waitingFor' in reading) return reading
    lists.push(reading.logs)
    hashes.add(reading.hash)
  }
  const [hash, another] = hashes
  return hash && !another ? { logs: merged(lists), hash } : discord(range)
}

async function readPart(node: ChainNode, filter: Filter, range: Range): Promise<Reading> {
  const { start, end, last } = range
  const logs = await node.logsBetween(filter, start, end, last)
  if (logs === TOO_WIDE) return TOO_WIDE
  if (logs === OBSOLETE) return discord(range)
  if (last && range.isRecent) return { logs, hash: last.hash }

  // Each silent stretch is asked for with the block of logs beside it, which vouches for that side.
  const [oldest, newest] = [logs[0], logs.at(-1)]
  if (newest) node.witnesses.add({ number: Number(newest.blockNumber), filter })
  const stretches: Range[] = oldest && newest ? [] : [range]
  if (oldest && oldest.blockNumber > start) stretches.push({ start, end: Number(oldest.blockNumber) })
  if (newest && newest.blockNumber < end) stretches.push({ ...range, start: Number(newest.blockNumber) })
  const readings = await Promise.all(stretches.map((stretch) => confirm(node, filter, stretch, logs)))
  const failure = readings.find((reading) => typeof reading !== 'string')
  return (
    failure ?? { logs, hash: Number(newest?.blockNumber) === end ? `${newest?.blockHash}` : String(readings.at(-1)) }
  )
}

/** Asks again, together with what a node can give only if it has the stretch. It gives the hash at its end. */
async function confirm(
  node: ChainNode,
  filter: Filter,
  stretch: Range,
  answered: ChainLog[],
): Promise<string | Setback | typeof TOO_WIDE> {
  const { start, end } = stretch
  const claimed = answered.filter(({ blockNumber }) => blockNumber >= start && blockNumber <= end)
  const hasLogAt = (number: number): boolean => claimed.some((log) => Number(log.blockNumber) === number)
  const [first, last] = await Promise.all([
    hasLogAt(start) ? undefined : node.witnesses.before(node, start, end),
    hasLogAt(end) ? { hash: `${claimed.at(-1)?.blockHash}` } : (stretch.last ?? node.header(end)),
  ])
  if (typeof first === 'number') return lacking(first)
  if (last === undefined) return lacking(end)
  const lastBlock = hasLogAt(end) ? undefined : ((last as Header).skippedTo ?? end)

  const answers = await askTogether(node, filter, stretch, first, lastBlock)
  if (answers === TOO_WIDE) return TOO_WIDE
  if (lastBlock !== undefined && !answers.header?.hash) return lacking(end)
  if (first && answers.witnesses?.length === 0) {
    node.witnesses.forget(first)
    return { waitingFor: `the node to give the logs of block ${first.number}: it has pruned them, or it lags` }
  }
  const isSameChain = lastBlock !== end || answers.header.hash === last.hash
  const areSame = (logs: ChainLog[]): boolean =>
    logs.length === claimed.length && logs.every((log, index) => log.blockHash === claimed[index]?.blockHash)
  return isSameChain && answers.logs && areSame(answers.logs) ? last.hash : discord(stretch)
}

/** The stretch's logs, those of the witness `first`, and the header of `last`: from one node, if a batch can be had. */
async function askTogether(
  node: ChainNode,
  filter: Filter,
  { start, end, last: open }: Range,
  first: Witness | undefined,
  last: number | undefined,
): Promise<{ logs: ChainLog[] | undefined; witnesses: Loose; header: Loose } | typeof TOO_WIDE> {
  const header = last === undefined ? undefined : headerCall(last)
  const witnesses = first && logsCall(first.filter, first.number, first.number)
  // The header comes first, so that a node which is catching up cannot have gained it since the logs.
  const calls = [header, logsCall(filter, start, end), witnesses].filter((call) => call !== undefined)
  const answers = await node.batch(calls)
  if (answers) {
    const [found, logs, all] = header ? answers : [undefined, ...answers]
    return { header: found, logs: areLogs(logs) ? logsOf(logs, start, end) : undefined, witnesses: all }
  }
  // Some nodes refuse a filter with no address, which shows nothing either way.
  const handling = { isWellFormed: areLogs, isOptional: first?.filter.topics === undefined }
  const witnessed = async (): Promise<Loose> => witnesses && node.request(...witnesses, handling)
  const before = await witnessed()
  const logs = await node.logsBetween(filter, start, end, open)
  if (logs === TOO_WIDE) return TOO_WIDE
  const [found, after] = await Promise.all([header && node.request(...header), witnessed()])
  return { header: found, logs: logs === OBSOLETE ? undefined : logs, witnesses: before?.length === 0 ? before : after }
}
