// Reads blocks that a reorg may still take. Each answer may come from another node, so each is tied to block hashes.

import { mayHoldLogs } from './bloom.js'
import { discord, lacking, readRange, type Setback } from './evidence.js'
import { type ChainLog, merged } from './log.js'
import type { ChainNode, Header } from './node.js'
import type { Plan } from './plan.js'
import { TOO_WIDE } from './rpc.js'
import type { Anchor } from './trail.js'

/** Forks and lag live this near the head. Here, even a block with no logs is checked. */
export const RECENT_BLOCKS = 64

/** The logs after `tip` and up to `end`, with the blocks that vouch for them. */
export async function readOpen(
  node: ChainNode,
  plan: Plan,
  tip: Anchor,
  end: number,
  head: number,
): Promise<{ logs: ChainLog[]; anchors: Anchor[] } | Setback | typeof TOO_WIDE> {
  const start = tip.number + 1
  // Reading the new end before checking the old one ties both to one chain.
  const last = await node.header(end)
  if (last === undefined) return lacking(end)
  const range = { start, end, last, isRecent: start > head - RECENT_BLOCKS }
  const read = await readRange(node, plan.filter, range)
  if (read === TOO_WIDE || 'waitingFor' in read) return read
  const { logs } = read

  const withLogs = new Set(logs.map((log) => Number(log.blockNumber)))
  const wanted = new Set(withLogs).add(end)
  for (let number = Math.max(start, head - RECENT_BLOCKS + 1); number < end; number++) wanted.add(number)
  if (tip.hash !== null) wanted.add(tip.number)
  const numbers = [...wanted].sort((left, right) => left - right)
  const found = await headersOf(node, numbers, last)
  if (found.includes(undefined)) return lacking(numbers[found.indexOf(undefined)] as number)
  const headers = new Map((found as Header[]).map((header) => [header.number, header]))
  if (!isOneChain(tip, headers, logs)) return discord(range)
  headers.delete(tip.number)

  // An answer from another fork, or from a node that lags, shows only in what it leaves out.
  const silent = [...headers.values()].filter(
    ({ number, logsBloom, skippedTo }) => !withLogs.has(number) && !skippedTo && mayHoldLogs(logsBloom, plan.filter),
  )
  const missed = await Promise.all(silent.map((header) => node.logsIn(plan.filter, header)))
  if (missed.includes(undefined)) return discord(range)
  const all = merged([logs, ...(missed as ChainLog[][])])
  if (plan.timestamps) await node.addTimestamps(all, headers)
  return { logs: all, anchors: Array.from(headers.values(), ({ number, hash }) => ({ number, hash })) }
}

/** If some of the answers come from a node that lags, those are asked for again while that helps. */
async function headersOf(node: ChainNode, numbers: number[], last: Header): Promise<(Header | undefined)[]> {
  let found = numbers.map((number) => (number === last.number ? last : undefined))
  for (let missing = Infinity; ; ) {
    found = await Promise.all(numbers.map((number, index) => found[index] ?? node.header(number)))
    const left = found.filter((header) => header === undefined).length
    if (left === 0 || left === missing) return found
    missing = left
  }
}

function isOneChain(tip: Anchor, headers: Map<number, Header>, logs: readonly ChainLog[]): boolean {
  const followsItsParent = ({ number, parentHash }: Header): boolean =>
    parentHash === undefined || parentHash === (headers.get(number - 1)?.hash ?? parentHash)
  return (
    (tip.hash === null || headers.get(tip.number)?.hash.startsWith(tip.hash) === true) &&
    [...headers.values()].every(followsItsParent) &&
    logs.every((log) => log.blockHash === headers.get(Number(log.blockNumber))?.hash)
  )
}
