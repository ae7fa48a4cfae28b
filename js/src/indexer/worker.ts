// Follows logs into MongoDB while it holds the lease. docs/indexer.md says why each write comes where it does.

import type * as Mongo from 'mongodb'
import { Follower, type Step } from '../chain/follower.js'
import type { ChainLog } from '../chain/log.js'
import type { ChainNode } from '../chain/node.js'
import type { Plan } from '../chain/plan.js'
import { tipOf } from '../chain/trail.js'
import type { Checkpoint } from './checkpoint.js'
import type { Lease } from './lease.js'
import type { LogRecord } from './record.js'
import type { Block, Store } from './store.js'
import { upsert } from './writes.js'

/** Enough to keep the database busy while the next range is decoded. */
const RANGES_IN_FLIGHT = 3

export interface Tools {
  node: ChainNode
  plan: Plan
  /** Where the worker's blocks end, which is nowhere if it runs to the latest. */
  lastBlock: number
  lease: Lease
  store: Store
  checkpoints: Mongo.Collection<Checkpoint>
  toRecords(logs: ChainLog[]): LogRecord[]
  onSaved(step: Step): void
  /** For a write that fails while the worker waits for something else. */
  onFailure(error: unknown): void
}

export class Worker {
  private hasMetOldFork = false

  constructor(
    private readonly tools: Tools,
    private checkpoint: Checkpoint,
  ) {}

  async run(): Promise<void> {
    const { node, plan, onFailure } = this.tools
    await this.removeUnconfirmed()
    const saves: Promise<void>[] = []
    let next = tipOf(this.checkpoint.trail).number + 1
    for await (const step of new Follower(node, plan, this.checkpoint.trail).steps()) {
      if (step.kind === 'final') {
        // Final ranges are written side by side, and saved in order.
        const saved = Promise.all([saves.at(-1), this.write(step, next)]).then(() => this.confirm(step))
        saved.catch(onFailure)
        if (saves.push(saved) >= RANGES_IN_FLIGHT) await saves.shift()
      } else {
        await saves.at(-1)
        await (step.kind === 'open' ? this.writeOpen(step, next) : this.rollBack(step))
        await this.confirm(step)
      }
      next = tipOf(step.trail).number + 1
    }
    await saves.at(-1)
  }

  private async writeOpen(step: Step, first: number): Promise<void> {
    if (step.logs.length > 0) await this.save({ writtenTo: tipOf(step.trail).number })
    await this.write(step, first)
  }

  private async rollBack({ trail }: Step): Promise<void> {
    await this.save({ trail })
    await this.removeUnconfirmed()
  }

  /** Makes the records from `first` to the step's tip those of the chain, whatever an earlier worker left there. */
  private async write({ kind, logs, trail }: Step, first: number): Promise<void> {
    const { node, store, toRecords } = this.tools
    const stored = await store.blocks(first, tipOf(trail).number)
    if (stored.length > 0) {
      const hashes = new Map(trail.map(({ number, hash }) => [number, hash]))
      for (const log of logs) hashes.set(Number(log.blockNumber), log.blockHash)
      const orphans = await forked(
        stored,
        async (number) => hashes.get(number) ?? (await node.requiredHeader(number)).hash,
      )
      await store.remove(orphans)
      this.hasMetOldFork ||= orphans.length > 0
    }
    await store.write(toRecords(logs), kind === 'final' && stored.length === 0)
  }

  private async confirm(step: Step): Promise<void> {
    const { node, store, lastBlock, onSaved } = this.tools
    const tip = tipOf(step.trail).number
    if (this.hasMetOldFork && tip >= step.target) {
      // That fork may have been longer than this chain is yet.
      await store.remove(await store.blocks(Math.max(tip, node.highest) + 1, lastBlock))
      this.hasMetOldFork = false
    }
    await this.save({ trail: step.trail, writtenTo: tip })
    onSaved(step)
  }

  /** Of the records beyond the trail, only those stay whose block is on the chain. Another worker may count on them. */
  private async removeUnconfirmed(): Promise<void> {
    const { node, store } = this.tools
    const stored = await store.blocks(tipOf(this.checkpoint.trail).number + 1, this.checkpoint.writtenTo)
    await store.remove(await forked(stored, async (number) => (await node.header(number))?.hash))
  }

  private async save(change: Partial<Checkpoint>): Promise<void> {
    this.checkpoint = { ...this.checkpoint, ...change }
    const [failure] = await upsert(this.tools.checkpoints, [this.checkpoint], this.tools.lease)
    if (failure) throw new Error(`MongoDB refuses the checkpoint: ${failure.message}`)
  }
}

async function forked(blocks: Block[], hashOf: (number: number) => Promise<string | undefined>): Promise<Block[]> {
  const hashes = await Promise.all(blocks.map(({ number }) => hashOf(number)))
  return blocks.filter(({ hash }, index) => hash !== hashes[index])
}
