// Walks the chain range by range, and steps back when it reorganises.

import { BsonError } from '../base/error.js'
import { readFinal } from './final-blocks.js'
import type { ChainLog } from './log.js'
import type { ChainNode } from './node.js'
import { RECENT_BLOCKS, readOpen, type Setback } from './open-blocks.js'
import { lastConfirmed, type Plan } from './plan.js'
import { PATIENCE, TOO_WIDE } from './rpc.js'
import { Span } from './span.js'
import { type Anchor, confirmed, extended, type Trail, tipOf } from './trail.js'

export interface Step {
  /** New logs up to the trail's tip, from `final` blocks or `open` ones; or word that all after the tip is void. */
  kind: 'final' | 'open' | 'rollback'
  logs: ChainLog[]
  trail: Trail
  /** The last block that may be read now. */
  target: number
}

/** A block this deep is final, whatever the node calls finalized. */
export const DEEPEST_REORG = 10_000
/** A block this deep is final, if the node calls none finalized. */
const ASSUMED_FINALITY = 256
const REPORT_INTERVAL = 10_000

export class Follower {
  private readonly span: Span
  private stall: { since: number; reported: number } | undefined

  /** With `isMidBlock`, the tip's own logs come first. */
  constructor(
    private readonly node: ChainNode,
    private readonly plan: Plan,
    private trail: Trail,
    private isMidBlock = false,
  ) {
    this.span = new Span(plan.maxRange)
  }

  async *steps(): AsyncGenerator<Step, void> {
    const { node, plan } = this
    // Resolving the query may just have read the head.
    for (let head = node.highest < 0 ? await node.head() : node.highest; ; head = await node.head()) {
      const trail = await confirmed(this.trail, node, head)
      const target = Math.min(await lastConfirmed(node, plan, head), plan.toBlock)
      if (trail !== undefined && trail !== this.trail) {
        this.isMidBlock = false
        yield this.step('rollback', [], trail, target)
        continue
      }
      const setback = trail ? yield* this.advance(head, target) : { waitingFor: 'the node to give a block that it had' }
      if (setback) this.noteStall(setback)
      else if (this.tip.number >= plan.toBlock) return
      else this.stall = undefined
      await node.waits.sleep(plan.pollInterval)
    }
  }

  private get tip(): Anchor {
    return tipOf(this.trail)
  }

  private async *advance(head: number, target: number): AsyncGenerator<Step, Setback | undefined> {
    const { node, plan, span } = this
    if (this.isMidBlock && this.tip.number <= plan.toBlock) {
      const block = this.tip as { number: number; hash: string }
      const logs = block.number <= head ? await node.logsIn(plan.filter, block) : undefined
      if (logs === undefined) return { waitingFor: `the node to give block ${this.tip.number}` }
      if (plan.timestamps) await node.addTimestamps(logs)
      this.isMidBlock = false
      yield this.step('open', logs, this.trail, target)
    }
    if (this.tip.number < Math.min(target, head - RECENT_BLOCKS)) yield* this.backFill(head, target)
    while (this.tip.number < target) {
      const blocks = Math.min(span.blocks, target - this.tip.number)
      const read = await readOpen(node, plan, this.tip, this.tip.number + blocks, head)
      if (read === TOO_WIDE) span.refused(blocks)
      else if ('waitingFor' in read) return read
      else {
        span.answered(blocks, read.logs)
        yield this.step('open', read.logs, extended(this.trail, read.anchors), target)
      }
    }
    const due = Math.max(node.highest, this.tip.number)
    const lags = head < due && this.tip.number < plan.toBlock
    return lags ? { waitingFor: `the node, which is at block ${head}, to reach ${due}` } : undefined
  }

  private async *backFill(head: number, target: number): AsyncGenerator<Step> {
    const finalized = await this.node.finalized()
    const depth = finalized && Number.isSafeInteger(finalized.number) ? head - finalized.number : ASSUMED_FINALITY
    const last = Math.min(target, head - Math.min(Math.max(depth, RECENT_BLOCKS), DEEPEST_REORG))
    if (last <= this.tip.number) return
    for await (const { end, logs } of readFinal(this.node, this.plan, this.span, this.tip.number + 1, last)) {
      const hashes = new Map<number, string | null>(logs.map((log) => [Number(log.blockNumber), log.blockHash]))
      if (!hashes.has(end)) hashes.set(end, end === finalized?.number ? finalized.hash : null)
      const anchors = Array.from(hashes, ([number, hash]) => ({ number, hash }))
      yield this.step('final', logs, extended(this.trail, anchors), target)
    }
  }

  private step(kind: Step['kind'], logs: ChainLog[], trail: Trail, target: number): Step {
    this.trail = trail
    this.stall = undefined
    return { kind, logs, trail, target }
  }

  /** One setback is any reorg's doing. More are reported, and end a walk whose blocks are all there in time. */
  private noteStall({ waitingFor }: Setback): void {
    const now = Date.now()
    if (this.stall === undefined) this.stall = { since: now, reported: 0 }
    else if (this.plan.toBlock <= this.node.highest && now - this.stall.since > PATIENCE) {
      throw new BsonError('RpcFailed', `waited ${PATIENCE / 1000} seconds for ${waitingFor}`)
    } else if (now - this.stall.reported > REPORT_INTERVAL) {
      this.stall.reported = now
      this.node.report(new BsonError('RpcFailed', `waiting for ${waitingFor}`))
    }
  }
}
