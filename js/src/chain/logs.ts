import { checkEventOptions, type DecodedLog, decodeLogs, type EventOptions } from '../abi/logs.js'
import { notInAbi } from '../abi/prepared.js'
import type { Abi, AbiSource } from '../abi/types.js'
import { unsigned } from '../base/checks.js'
import { BsonError } from '../base/error.js'
import { Address } from '../values/identifiers.js'
import { type Anchor, type ChainLog, Follower, latestBlock, type Plan } from './follower.js'
import { Rpc, type RpcOptions } from './rpc.js'

/** Which logs to fetch. */
export interface LogQuery<A extends AbiSource = Abi> extends EventOptions<A>, RpcOptions {
  /** One contract or several. Default: any. */
  address?: string | Address | readonly (string | Address)[] | undefined
  /** A filter on topics, as `eth_getLogs` takes it. Default: the ABI's events, or the one of `eventName`. */
  topics?: readonly (string | readonly string[] | null)[] | undefined
  /** Default: 0 for `getLogs`, and the next block for `watchLogs`. */
  fromBlock?: bigint | number | 'earliest' | 'latest' | undefined
  /** Included. Default: the latest confirmed block for `getLogs`, and none for `watchLogs`. */
  toBlock?: bigint | number | 'latest' | undefined
  /** How many blocks must follow a log's own before it is delivered. Default: 0. */
  confirmations?: number | undefined
  /** The most blocks in one request. It narrows by itself when the node refuses. Default: 10,000. */
  maxRange?: number | undefined
  /** Milliseconds between looks at the chain's head. Default: 1,000. */
  pollInterval?: number | undefined
}

/** Every log of a range, decoded and in order. One that cannot be decoded has an `error`. */
export async function getLogs(query: LogQuery<AbiSource>): Promise<DecodedLog<ChainLog>[]> {
  const rpc = new Rpc(query)
  const plan = await planOf(rpc, { ...query, toBlock: 'latest' })
  if (query.toBlock !== undefined && query.toBlock !== 'latest')
    plan.toBlock = Math.min(plan.toBlock, count('toBlock', query.toBlock))
  let logs: ChainLog[] = []
  for await (const step of new Follower(rpc, plan, await startOf(rpc, query, 'earliest')).steps()) {
    if (step.isRollback) logs = logs.filter((log) => log.blockNumber <= (step.trail.at(-1) as Anchor).number)
    for (const log of step.logs) logs.push(log)
  }
  return decodeLogs({ ...query, logs })
}

/**
 * Each log once and in order, as it comes. A log that a reorg takes back comes again, newest first, with
 * `removed` set. It ends at `toBlock`, or quietly on the signal.
 *
 * @example for await (const log of watchLogs({ provider, abi, address, signal })) console.log(log.args)
 */
export async function* watchLogs(query: LogQuery<AbiSource>): AsyncGenerator<DecodedLog<ChainLog>, void> {
  const rpc = new Rpc(query)
  let recent: ChainLog[] = []
  try {
    const follower = new Follower(rpc, await planOf(rpc, query), await startOf(rpc, query, undefined))
    for await (const { logs, trail } of follower.steps()) {
      const [oldest, tip] = [trail[0] as Anchor, trail.at(-1) as Anchor]
      const removed = recent.filter((log) => log.blockNumber > tip.number).map((log) => ({ ...log, removed: true }))
      recent = [...recent, ...logs].filter((log) => log.blockNumber > oldest.number && log.blockNumber <= tip.number)
      for (const log of decodeLogs({ ...query, logs: [...removed.reverse(), ...logs] })) {
        if (query.signal?.aborted) return
        yield log
      }
    }
  } catch (error) {
    if (!(error instanceof BsonError && error.code === 'Aborted')) throw error
  }
}

export async function planOf(rpc: Rpc, query: LogQuery<AbiSource>): Promise<Plan> {
  const firstTopics = checkEventOptions(query)
  if (firstTopics.length === 0 && query.eventName === undefined) throw notInAbi('events with a topic')
  const filter: Plan['filter'] = { topics: [...(query.topics ?? (firstTopics.length > 0 ? [firstTopics.sort()] : []))] }
  if (query.address !== undefined) {
    filter.address = [query.address]
      .flat()
      .map((address) => new Address(String(address)).text.toLowerCase())
      .sort()
    // A node reads an empty list as every address.
    if (filter.address.length === 0) throw new BsonError('InvalidOption', 'the list of addresses is empty')
  }
  const confirmations = count('confirmations', query.confirmations ?? 0)
  const { toBlock } = query
  return {
    filter,
    confirmations,
    maxRange: Math.max(1, count('maxRange', query.maxRange ?? 10_000)),
    pollInterval: count('pollInterval', query.pollInterval ?? 1000),
    toBlock:
      toBlock === 'latest'
        ? (await latestBlock(rpc)) - confirmations
        : toBlock === undefined
          ? Infinity
          : count('toBlock', toBlock),
  }
}

/** The trail of a walk that has not begun. */
export async function startOf(
  rpc: Rpc,
  query: LogQuery<AbiSource>,
  fallback: 'earliest' | undefined,
): Promise<Anchor[]> {
  const from = query.fromBlock ?? fallback
  if (from === undefined || from === 'latest')
    return [{ number: (await latestBlock(rpc)) - (from ? 1 : 0), hash: null }]
  return [{ number: (from === 'earliest' ? 0 : count('fromBlock', from)) - 1, hash: null }]
}

function count(name: string, value: unknown): number {
  return Number(unsigned(name, value, 48))
}
