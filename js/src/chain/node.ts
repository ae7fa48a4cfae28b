import type { Hex, Loose } from '../base/types.js'
import { areLogs, type ChainLog, type Filter, merged, ordered, partsOf } from './log.js'
import { type Handling, OBSOLETE, Rpc, TOO_WIDE } from './rpc.js'
import type { Call } from './transport.js'
import { Witnesses } from './witnesses.js'

export type FinalityTag = 'safe' | 'finalized'

export interface Header {
  number: number
  hash: string
  parentHash: string | undefined
  timestamp: string
  logsBloom: string | undefined
  /** Set if the chain has no block at this height: the number of the next one. The hash is that of the last before. */
  skippedTo?: number
}

/** The most heights in a row that a chain may leave without a block, as Filecoin does. */
const LONGEST_SKIP = 32

const isQuantity = (answer: Loose): boolean => answer !== null && Number.isSafeInteger(Number(answer))

/** The questions that we ask of a node. */
export class ChainNode extends Rpc {
  /** The highest head that the node has named. A lower one is lag, or a reorg. */
  highest = -1
  readonly witnesses = new Witnesses()

  async chainId(): Promise<number> {
    return Number(await this.request('eth_chainId', [], { isWellFormed: isQuantity }))
  }

  async head(): Promise<number> {
    const head = Number(await this.request('eth_blockNumber', [], { isWellFormed: isQuantity }))
    this.highest = Math.max(this.highest, head)
    return head
  }

  /** Nothing if the node does not have the block, which proves no reorg. */
  async header(number: number): Promise<Header | undefined> {
    return (await this.block(number, {})) ?? this.skipped(number)
  }

  /** Waits for a block that must be there. */
  requiredHeader(block: number | FinalityTag): Promise<Header> {
    const isWellFormed = (answer: Loose): boolean => Boolean(answer?.hash)
    return this.block(block, { isWellFormed }) as Promise<Header>
  }

  async requiredHash(number: number): Promise<string> {
    return ((await this.header(number)) ?? (await this.requiredHeader(number))).hash
  }

  /** Nothing if the node does not know the tag, or keeps no such block. */
  optionalHeader(block: number | FinalityTag): Promise<Header | undefined> {
    return this.block(block, { isOptional: true })
  }

  /** `last` is the block that ends the range, if a reorg may still take it. */
  async logsBetween(
    filter: Filter,
    start: number,
    end: number,
    last?: Header,
  ): Promise<ChainLog[] | typeof TOO_WIDE | typeof OBSOLETE> {
    const handling = { isWellFormed: areLogs, canNarrow: end > start, isObsolete: last && this.isGone(last) }
    const answer = await this.request(...logsCall(filter, start, end), handling)
    return answer === TOO_WIDE || answer === OBSOLETE ? answer : logsOf(answer, start, end)
  }

  /** Asks by hash, which no other fork can answer. Nothing if a reorg has taken the block. */
  async logsIn(filter: Filter, block: Pick<Header, 'number' | 'hash'>): Promise<ChainLog[] | undefined> {
    const handling = { isWellFormed: areLogs, isObsolete: this.isGone(block) }
    const answers = await Promise.all(
      partsOf(filter).map((part) => this.request('eth_getLogs', [{ ...part, blockHash: block.hash }], handling)),
    )
    if (answers.includes(OBSOLETE)) return undefined
    return merged(answers.map(ordered)).filter(({ blockHash }) => blockHash === block.hash)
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

  /** A height is skipped only if the next block names the last one before it as its parent. */
  private async skipped(number: number): Promise<Header | undefined> {
    const next = await this.nearest(number, Math.min(number + LONGEST_SKIP, await this.head()), 1)
    const previous = next && (await this.nearest(number, Math.max(number - LONGEST_SKIP, 0), -1))
    if (previous === undefined || previous.hash !== next?.parentHash) return undefined
    return { ...previous, number, parentHash: undefined, skippedTo: next.number }
  }

  private async nearest(start: number, end: number, step: 1 | -1): Promise<Header | undefined> {
    for (let number = start + step; (end - number) * step >= 0; number += step) {
      const header = await this.block(number, {})
      if (header) return header
    }
    return undefined
  }

  private async block(block: number | FinalityTag, handling: Handling): Promise<Header | undefined> {
    const answer = await this.request(...headerCall(block), handling)
    // For a skipped height, some nodes give the block before it.
    if (!answer?.hash || (typeof block === 'number' && Number(answer.number) < block)) return undefined
    const { hash, timestamp, logsBloom } = answer
    // Hardhat does not link the blocks that `hardhat_mine` makes.
    const parentHash = /^0x0*$/.test(answer.parentHash) ? undefined : answer.parentHash
    return { number: typeof block === 'string' ? Number(answer.number) : block, hash, parentHash, timestamp, logsBloom }
  }
}

export function headerCall(block: number | FinalityTag): Call {
  return ['eth_getBlockByNumber', [typeof block === 'string' ? block : quantity(block), false]]
}

export function logsCall(filter: Filter, start: number, end: number): Call {
  return ['eth_getLogs', [{ ...filter, fromBlock: quantity(start), toBlock: quantity(end) }]]
}

export function logsOf(answer: Loose[], start: number, end: number): ChainLog[] {
  return ordered(answer).filter(({ blockNumber }) => blockNumber >= start && blockNumber <= end)
}

function quantity(number: number): Hex {
  return `0x${number.toString(16)}`
}
