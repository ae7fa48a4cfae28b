// Walks the chain range by range, and steps back when it reorganises.

import { BsonError } from '../base/error.js'
import type { Setback } from './evidence.js'
import { readFinal } from './final-blocks.js'
import type { ChainLog } from './log.js'
import type { ChainNode } from './node.js'
import { RECENT_BLOCKS, readOpen } from './open-blocks.js'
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

/** A block this deep is final, if the node calls none finalized. It is twice what OP Stack allows a reorg. */
const ASSUMED_FINALITY = 43_200
const REPORT_INTERVAL = 10_000

export class Follower {
  private readonly span: Span
  /** Until a back-fill is confirmed: the trail before it, and the block that the node then called final. */
  private premise: { before: Trail; final: Anchor } | undefined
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
    let head = node.highest < 0 ? await node.head() : node.highest
    if (head < plan.toBlock && plan.toBlock < Infinity)
      this.report(`block ${plan.toBlock}: the node is at block ${head}`)
    for (; ; head = await node.head()) {
      const trail = await this.confirmed(head)
      const target = Math.min(await lastConfirmed(node, plan, head), plan.toBlock)
      if (trail !== undefined && trail !== this.trail) {
        this.isMidBlock = false
        yield this.step('rollback', [], trail, target)
        continue
      }
      const setback = trail ? yield* this.advance(head, target) : this.lag(head)
      if (this.premise && !setback) continue
      if (setback) this.noteStall(setback)
      else if (this.tip.number >= plan.toBlock) return
      else this.stall = undefined
      await node.waits.sleep(plan.pollInterval)
    }
  }

  private get tip(): Anchor {
    return tipOf(this.trail)
  }

  /** As `confirmed`. A chain that is replaced during a back-fill leaves ranges of both, which the tip alone hides. */
  private async confirmed(head: number): Promise<Trail | undefined> {
    const { node, premise } = this
    const trail = await confirmed(this.trail, node, head)
    if (premise === undefined || trail === undefined) return trail
    const { before, final } = premise
    const premises = [before, [before[0] as Anchor, final]]
    const held = await Promise.all(premises.map((each) => confirmed(each, node, head)))
    const hasForked = trail !== this.trail || held.some((each, index) => each && each !== premises[index])
    if (!hasForked && (head < final.number || held.includes(undefined))) return undefined
    this.premise = undefined
    return hasForked ? [...(held[0] ?? before)] : trail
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
    if (this.tip.number < Math.min(target, head - RECENT_BLOCKS)) {
      const setback = yield* this.backFill(head, target)
      if (this.premise) return setback
    }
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
    // What was read beyond the node's head may be of a chain that is gone, so it ends no walk.
    const isUnconfirmed = this.trail.length > 1 && head < this.tip.number
    return head >= this.due || (this.tip.number >= plan.toBlock && !isUnconfirmed) ? undefined : this.lag(head)
  }

  private get due(): number {
    return Math.max(this.node.highest, this.tip.number)
  }

  private lag(head: number): Setback {
    if (head >= this.due) return { waitingFor: 'the node to give a block that it had' }
    return {
      waitingFor: `the node, which is at block ${head}, to reach ${this.due}: it lags, or its chain was replaced`,
    }
  }

  private async *backFill(head: number, target: number): AsyncGenerator<Step, Setback | undefined> {
    const { node } = this
    const tagged = await node.optionalHeader('finalized')
    const isTagged = Number.isSafeInteger(tagged?.number)
    const final = isTagged ? tagged : await node.header(Math.max(head - ASSUMED_FINALITY, 0))
    const last = Math.min(target, final?.number ?? -1, head - RECENT_BLOCKS)
    if (final === undefined || last <= this.tip.number) return undefined
    this.premise = { before: this.trail, final }
    for await (const read of readFinal(this.node, this.plan, this.span, this.tip.number + 1, last)) {
      if ('waitingFor' in read) return read
      const hashes = new Map<number, string>(read.logs.map((log) => [Number(log.blockNumber), log.blockHash]))
      const anchors = Array.from(hashes.set(read.end, read.hash), ([number, hash]) => ({ number, hash }))
      yield this.step('final', read.logs, extended(this.trail, anchors), target)
    }
    return undefined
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
      this.report(waitingFor)
    }
  }

  private report(waitingFor: string): void {
    this.node.report(new BsonError('RpcFailed', `waiting for ${waitingFor}`))
  }
}
