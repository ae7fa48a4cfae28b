import type { Hex, Loose } from '../base/types.js'
import { areLogs, type ChainLog, type Filter, ordered } from './log.js'
import { type Handling, OBSOLETE, Rpc, TOO_WIDE } from './rpc.js'

export type FinalityTag = 'safe' | 'finalized'

export interface Header {
  number: number
  hash: string
  parentHash: string | undefined
  timestamp: string
  logsBloom: string | undefined
}

const isQuantity = (answer: Loose): boolean => answer !== null && Number.isSafeInteger(Number(answer))

/** The questions that we ask of a node. */
export class ChainNode extends Rpc {
  /** The highest head that the node has named. A lower one is lag, or a reorg. */
  highest = -1

  async chainId(): Promise<number> {
    return Number(await this.request('eth_chainId', [], { isWellFormed: isQuantity }))
  }

  async head(): Promise<number> {
    const head = Number(await this.request('eth_blockNumber', [], { isWellFormed: isQuantity }))
    this.highest = Math.max(this.highest, head)
    return head
  }

  /** Nothing if the node does not have the block, which proves no reorg. */
  header(number: number): Promise<Header | undefined> {
    return this.block(number, {})
  }

  /** Waits for a block that must be there. */
  requiredHeader(block: number | FinalityTag): Promise<Header> {
    const isWellFormed = (answer: Loose): boolean => Boolean(answer?.hash)
    return this.block(block, { isWellFormed }) as Promise<Header>
  }

  /** Nothing if the node does not know the tag. */
  finalized(): Promise<Header | undefined> {
    return this.block('finalized', { isOptional: true })
  }

  /** `last` is the block that ends the range, if a reorg may still take it. */
  async logsBetween(
    filter: Filter,
    start: number,
    end: number,
    last?: Header,
  ): Promise<ChainLog[] | typeof TOO_WIDE | typeof OBSOLETE> {
    const query = { ...filter, fromBlock: quantity(start), toBlock: quantity(end) }
    const handling = { isWellFormed: areLogs, canNarrow: end > start, isObsolete: last && this.isGone(last) }
    const answer = await this.request('eth_getLogs', [query], handling)
    if (answer === TOO_WIDE || answer === OBSOLETE) return answer
    return ordered(answer).filter(({ blockNumber }) => blockNumber >= start && blockNumber <= end)
  }

  /** Asks by hash, which no other fork can answer. Nothing if a reorg has taken the block. */
  async logsIn(filter: Filter, block: Pick<Header, 'number' | 'hash'>): Promise<ChainLog[] | undefined> {
    const handling = { isWellFormed: areLogs, isObsolete: this.isGone(block) }
    const answer = await this.request('eth_getLogs', [{ ...filter, blockHash: block.hash }], handling)
    return answer === OBSOLETE ? undefined : ordered(answer).filter(({ blockHash }) => blockHash === block.hash)
  }

  /** Gives each log its block's time. `known` saves asking for those headers. */
  async addTimestamps(logs: ChainLog[], known?: Map<number, Header>): Promise<void> {
    const timeless = logs.filter((log) => log.blockTimestamp === undefined)
    const numbers = [...new Set(timeless.map((log) => Number(log.blockNumber)))]
    const headers = await Promise.all(numbers.map((number) => known?.get(number) ?? this.requiredHeader(number)))
    const times = new Map(headers.map(({ number, timestamp }) => [number, BigInt(timestamp)]))
    for (const log of timeless) log.blockTimestamp = times.get(Number(log.blockNumber)) as bigint
  }

  private isGone({ number, hash }: Pick<Header, 'number' | 'hash'>): () => Promise<boolean> {
    return async () => (await this.header(number))?.hash !== hash
  }

  private async block(block: number | FinalityTag, handling: Handling): Promise<Header | undefined> {
    const isTag = typeof block === 'string'
    const answer = await this.request('eth_getBlockByNumber', [isTag ? block : quantity(block), false], handling)
    if (!answer?.hash) return undefined
    const { hash, parentHash, timestamp, logsBloom } = answer
    return { number: isTag ? Number(answer.number) : block, hash, parentHash, timestamp, logsBloom }
  }
}

function quantity(number: number): Hex {
  return `0x${number.toString(16)}`
}
