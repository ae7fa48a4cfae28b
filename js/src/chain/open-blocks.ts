// Reads blocks that a reorg may still take. Each answer may come from another node, so each is tied to block hashes.

import { mayHoldLogs } from './bloom.js'
import type { ChainLog } from './log.js'
import type { ChainNode, Header } from './node.js'
import type { Plan } from './plan.js'
import { OBSOLETE, TOO_WIDE } from './rpc.js'
import type { Anchor } from './trail.js'

/** Forks and lag live this near the head. Here, even a block with no logs is checked. */
export const RECENT_BLOCKS = 64

/** Why a range must be read again. */
export interface Setback {
  waitingFor: string
}

/** The logs after `tip` and up to `end`, with the blocks that vouch for them. */
export async function readOpen(
  node: ChainNode,
  plan: Plan,
  tip: Anchor,
  end: number,
  head: number,
): Promise<{ logs: ChainLog[]; anchors: Anchor[] } | Setback | typeof TOO_WIDE> {
  const start = tip.number + 1
  const discord = { waitingFor: `the node's answers about blocks ${start} to ${end} to agree` }
  // Reading the new end before checking the old one ties both to one chain.
  const last = await node.header(end)
  if (last === undefined) return { waitingFor: `the node to give block ${end}` }
  const logs = await node.logsBetween(plan.filter, start, end, last)
  if (logs === TOO_WIDE) return TOO_WIDE
  if (logs === OBSOLETE) return discord

  const withLogs = new Set(logs.map((log) => Number(log.blockNumber)))
  const wanted = new Set(withLogs).add(end)
  for (let number = Math.max(start, head - RECENT_BLOCKS + 1); number < end; number++) wanted.add(number)
  if (tip.hash !== null) wanted.add(tip.number)
  const numbers = [...wanted].sort((left, right) => left - right)
  const found = await Promise.all(numbers.map((number) => (number === end ? last : node.header(number))))
  if (found.includes(undefined)) return { waitingFor: `the node to give block ${numbers[found.indexOf(undefined)]}` }
  const headers = new Map((found as Header[]).map((header) => [header.number, header]))
  if (!isOneChain(tip, headers, logs)) return discord
  headers.delete(tip.number)

  // An answer from another fork, or from a node that lags, shows only in what it leaves out.
  const silent = [...headers.values()].filter(
    ({ number, logsBloom }) => !withLogs.has(number) && mayHoldLogs(logsBloom, plan.filter),
  )
  const missed = await Promise.all(silent.map((header) => node.logsIn(plan.filter, header)))
  if (missed.includes(undefined)) return discord
  const all = logs
    .concat(...(missed as ChainLog[][]))
    .sort((left, right) => Number(left.blockNumber - right.blockNumber))
  if (plan.timestamps) await node.addTimestamps(all, headers)
  return { logs: all, anchors: Array.from(headers.values(), ({ number, hash }) => ({ number, hash })) }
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
