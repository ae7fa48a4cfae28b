// Walks the chain range by range, and steps back when it reorganises.

import { BsonError } from '../base/error.js'
import type { Hex, Loose } from '../base/types.js'
import { OBSOLETE, type Rpc, TOO_WIDE } from './rpc.js'

/** A log as a node gives it, with viem's types. */
export interface ChainLog {
  address: Hex
  topics: Hex[]
  data: Hex
  blockNumber: bigint
  blockHash: Hex
  transactionHash: Hex
  transactionIndex: number
  logIndex: number
  /** True if a reorg took back this log, which was delivered earlier. */
  removed: boolean
}

/** A block that has been passed. The one before the start has no hash, and no reorg reaches it. */
export interface Anchor {
  number: number
  hash: string | null
}

export interface Plan {
  filter: { address?: string[]; topics?: (string | readonly string[] | null)[] }
  /** The last block, or infinity to follow the chain. */
  toBlock: number
  confirmations: number
  maxRange: number
  pollInterval: number
}

/** New logs up to the trail's last block; or, with `isRollback`, word that all after that block is void. */
export interface Step {
  logs: ChainLog[]
  isRollback: boolean
  trail: readonly Anchor[]
  /** The last block that may be read now. */
  target: number
}

/** The trail keeps this many anchors: the ends of ranges, and blocks with logs. */
const TRAIL_LENGTH = 256
/** A node behind a load balancer may lag. A block counts as gone once it is missing this many times running. */
const MISSES_BEFORE_REORG = 3
const SUCCESSES_BEFORE_WIDENING = 8

export class Follower {
  private range: number
  private successes = 0
  private misses = 0

  constructor(
    private readonly rpc: Rpc,
    private readonly plan: Plan,
    private trail: readonly Anchor[],
  ) {
    this.range = plan.maxRange
  }

  async *steps(): AsyncGenerator<Step, void> {
    const { toBlock, confirmations, pollInterval } = this.plan
    let target = -1
    for (;;) {
      if (this.tip.number >= target) target = Math.min((await latestBlock(this.rpc)) - confirmations, toBlock)
      const end = Math.min(target, this.tip.number + this.range)
      // Reading the new end before checking the old one ties both to one chain.
      const endHash = end > this.tip.number ? await this.hashOf(end) : undefined
      const tipHash = this.tip.hash && (await this.hashOf(this.tip.number))
      this.misses = tipHash === undefined ? this.misses + 1 : 0
      if (tipHash !== this.tip.hash && (tipHash !== undefined || this.misses >= MISSES_BEFORE_REORG)) {
        await this.stepBack()
        yield { logs: [], isRollback: true, trail: this.trail, target }
        target = -1
      } else if (endHash !== undefined && tipHash !== undefined) {
        const logs = await this.advance({ number: end, hash: endHash })
        if (logs) yield { logs, isRollback: false, trail: this.trail, target }
      } else if (this.tip.number >= toBlock && tipHash !== undefined) return
      else {
        await this.rpc.wait(pollInterval)
        target = -1
      }
    }
  }

  private get tip(): Anchor {
    return this.trail.at(-1) as Anchor
  }

  /** The logs up to `end`, or nothing if the range must be asked for again. */
  private async advance(end: Anchor): Promise<ChainLog[] | undefined> {
    const start = this.tip.number + 1
    const query = { ...this.plan.filter, fromBlock: quantity(start), toBlock: quantity(end.number) }
    const isObsolete = async (): Promise<boolean> => (await this.hashOf(end.number)) !== end.hash
    const answer = await this.rpc.request('eth_getLogs', [query], { canNarrow: end.number > start, isObsolete })
    if (answer === TOO_WIDE) {
      this.range = Math.ceil((end.number - start + 1) / 2)
      this.successes = 0
      return undefined
    }
    if (answer === OBSOLETE || (await isObsolete())) return undefined
    const logs = ordered(answer, start, end.number)
    if (++this.successes % SUCCESSES_BEFORE_WIDENING === 0) this.range = Math.min(2 * this.range, this.plan.maxRange)
    const blocks = new Map(logs.map((log): [number, string | null] => [Number(log.blockNumber), log.blockHash])).set(
      end.number,
      end.hash,
    )
    this.trail = [...this.trail, ...Array.from(blocks, ([number, hash]) => ({ number, hash }))].slice(-TRAIL_LENGTH)
    return logs
  }

  private async stepBack(): Promise<void> {
    for (let index = this.trail.length - 2; index >= 0; index--) {
      const { number, hash } = this.trail[index] as Anchor
      if (hash === null || hash === (await this.hashOf(number))) {
        this.trail = this.trail.slice(0, index + 1)
        return
      }
    }
    throw new BsonError(
      'ReorgTooDeep',
      `the chain differs at block ${this.trail[0]?.number}, the oldest remembered: is this another chain?`,
    )
  }

  private async hashOf(number: number): Promise<string | undefined> {
    return (await this.rpc.request('eth_getBlockByNumber', [quantity(number), false]))?.hash ?? undefined
  }
}

export async function latestBlock(rpc: Rpc): Promise<number> {
  const answer = await rpc.request('eth_blockNumber', [])
  if (answer === null || !Number.isSafeInteger(Number(answer))) throw malformed('eth_blockNumber')
  return Number(answer)
}

/** Each log of the range once, in the chain's order, whatever order the node chose. */
function ordered(answer: Loose, start: number, end: number): ChainLog[] {
  if (
    !Array.isArray(answer) ||
    !answer.every((log) => log?.blockHash && log.blockNumber != null && log.logIndex != null)
  ) {
    throw malformed('eth_getLogs')
  }
  return answer
    .filter((log) => !log.removed && Number(log.blockNumber) >= start && Number(log.blockNumber) <= end)
    .map(
      ({ address, topics, data, blockHash, transactionHash, ...log }): ChainLog => ({
        address,
        topics,
        data,
        blockNumber: BigInt(log.blockNumber),
        blockHash,
        transactionHash,
        transactionIndex: Number(log.transactionIndex),
        logIndex: Number(log.logIndex),
        removed: false,
      }),
    )
    .sort(compare)
    .filter((log, index, logs) => index === 0 || compare(logs[index - 1] as ChainLog, log) !== 0)
}

function compare(left: ChainLog, right: ChainLog): number {
  return (
    Number(left.blockNumber - right.blockNumber) ||
    left.transactionIndex - right.transactionIndex ||
    left.logIndex - right.logIndex
  )
}

function quantity(number: number): Hex {
  return `0x${number.toString(16)}`
}

function malformed(method: string): BsonError {
  return new BsonError('RpcFailed', `the answer to ${method} is malformed`)
}
