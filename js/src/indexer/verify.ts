// Compares the stored records with a node, and mends them if asked.

import type * as Mongo from 'mongodb'
import { CALLBACK, FLAG } from '../base/options.js'
import { Follower, type Step } from '../chain/follower.js'
import { ChainNode } from '../chain/node.js'
import { tipOf } from '../chain/trail.js'
import { type Checkpoint, opened } from './checkpoint.js'
import { checkStoreOptions, type Job, jobOf, type StoreOptions } from './job.js'
import type { Lease } from './lease.js'
import { genesisOf, isReplaced } from './orphans.js'
import type { LogRecord } from './record.js'

/** A record that differs from what the node says. */
export interface Finding {
  /** The node has a log with no record; a record is not, or not exactly, a log of the node's; or it holds an error. */
  problem: 'missing' | 'stale' | 'undecoded'
  /** The record's `_id`. */
  id: string
  blockNumber: number
  reason?: string
  isRepaired: boolean
}

/** What to compare. With no `toBlock`, it is every block that the checkpoint has passed. */
export interface VerifyOptions extends StoreOptions {
  /** Writes what is missing, removes what is stale, and decodes errors again. */
  repair?: boolean | undefined
  onFinding?: ((finding: Finding) => void) | undefined
}

/** The outcome of a comparison. */
export interface Verdict {
  /** The last block that was compared. */
  block: number
  /** How many logs the node has up to there. */
  logs: number
  findings: number
  repaired: number
}

const RAW_FIELDS = ['address', 'blockNumber', 'transactionHash', 'topics', 'data'] as const

export async function verify(mongo: typeof Mongo, options: VerifyOptions): Promise<Verdict> {
  checkStoreOptions(options, { repair: FLAG, onFinding: CALLBACK })
  const node = new ChainNode(options, false)
  try {
    const job = await jobOf(mongo, node, { ...options, toBlock: options.toBlock ?? 'latest' })
    // A lease of its own, so that it can run beside the worker.
    const lease = options.repair ? job.newLease(`${job.start._id}:repair`) : undefined
    while (lease && !(await lease.take())) await node.waits.sleep(lease.renewalInterval)
    const stored = await job.checkpoints.findOne({ _id: job.start._id })
    const verdict = await new Verifier(job, node, lease, options).run(stored ? opened(stored) : undefined)
    await lease?.release()
    return verdict
  } finally {
    node.waits.close()
  }
}

class Verifier {
  private readonly verdict: Verdict
  private hasMetFork = false

  constructor(
    private readonly job: Job,
    private readonly node: ChainNode,
    /** Only a repair has one. */
    private readonly lease: Lease | undefined,
    private readonly options: VerifyOptions,
  ) {
    this.verdict = { block: job.start.fromBlock - 1, logs: 0, findings: 0, repaired: 0 }
  }

  async run(checkpoint: Checkpoint | undefined): Promise<Verdict> {
    const { plan, start, lastBlock } = this.job
    this.hasMetFork = isReplaced(checkpoint ?? start, await genesisOf(this.node))
    // A running worker has not yet had its turn at the blocks after its checkpoint.
    const isOpenEnded = checkpoint && lastBlock === Infinity && !this.hasMetFork
    const toBlock = Math.min(plan.toBlock, isOpenEnded ? tipOf(checkpoint.trail).number : Infinity)
    for await (const step of new Follower(this.node, { ...plan, toBlock }, start.trail).steps()) {
      if (step.kind !== 'rollback') await this.compare(step)
      this.verdict.block = tipOf(step.trail).number
    }
    await this.checkRest()
    return this.verdict
  }

  private async compare({ logs, trail }: Step): Promise<void> {
    const expected = new Map(this.job.toRecords(logs).map((record) => [record._id, record]))
    const wrong: [LogRecord, Finding['problem'], string?][] = []
    const extra: LogRecord[] = []
    for await (const stored of this.job.store.read(this.verdict.block + 1, tipOf(trail).number)) {
      const record = expected.get(stored._id)
      expected.delete(stored._id)
      const differing = record && RAW_FIELDS.find((name) => spelt(stored[name]) !== spelt(record[name]))
      if (record === undefined) extra.push(stored)
      else if (differing) wrong.push([record, 'stale', `its ${differing} is not the log's`])
      else if (stored.error) wrong.push([record, 'undecoded', stored.error.message])
    }
    for (const record of expected.values()) wrong.push([record, 'missing'])
    this.verdict.logs += logs.length
    // What is stale goes first, since it may hold a key of a user's unique index.
    for (const stored of extra) await this.checkExtra(stored)
    const errors = await this.rewrite(wrong)
    for (const [record, problem, reason] of wrong)
      this.report(record, problem, reason, problem !== 'undecoded' || !errors.has(record._id))
  }

  /** It gives the records that hold an error afterwards. */
  private async rewrite(wrong: [LogRecord, Finding['problem'], string?][]): Promise<Set<string>> {
    const { job, lease } = this
    if (lease === undefined || wrong.length === 0) return new Set()
    const stale = wrong.filter(([, problem]) => problem === 'stale').map(([{ _id }]) => _id)
    if (stale.length > 0) await job.store.remove({ _id: { $in: stale } }, lease)
    const records = wrong.map(([record]) => record)
    const refused = await job.store.write(records, false, lease)
    return new Set([...refused, ...records.filter(({ error }) => error)].map(({ _id }) => _id))
  }

  /** A record that the node's range left out. Asking by hash keeps a node that omits logs from costing a good one. */
  private async checkExtra(stored: LogRecord): Promise<void> {
    const block = { number: stored.blockNumber, hash: stored.blockHash }
    if ((await this.node.requiredHash(block.number)) !== block.hash) return this.forked(stored)
    const logs = (await this.node.logsIn(this.job.plan.filter, block)) ?? []
    if (!this.job.toRecords(logs).some(({ _id }) => _id === stored._id))
      await this.stale(stored, 'its block has no such log', true)
  }

  /** The records after the compared blocks. Those beyond the node's head go only after a fork, since it may lag. */
  private async checkRest(): Promise<void> {
    const { node, job } = this
    const beyond: LogRecord[] = []
    if (job.lastBlock <= this.verdict.block) return
    for await (const stored of job.store.read(this.verdict.block + 1, job.lastBlock)) {
      const header = await node.header(stored.blockNumber)
      if (header === undefined) beyond.push({ _id: stored._id, blockNumber: stored.blockNumber })
      else if (header.hash !== stored.blockHash) await this.forked(stored)
    }
    const reason = `the node ends before its block${this.hasMetFork ? '' : ', and may only lag'}`
    for (const stored of beyond) await this.stale(stored, reason, this.hasMetFork)
  }

  private forked(stored: LogRecord): Promise<void> {
    this.hasMetFork = true
    return this.stale(stored, 'its block is not on the chain', true)
  }

  private async stale(stored: LogRecord, reason: string, isCertain: boolean): Promise<void> {
    if (this.lease && isCertain) await this.job.store.remove({ _id: stored._id }, this.lease)
    this.report(stored, 'stale', reason, isCertain)
  }

  private report(
    record: LogRecord,
    problem: Finding['problem'],
    reason: string | undefined,
    canBeMended: boolean,
  ): void {
    const isRepaired = canBeMended && this.lease !== undefined
    this.verdict.findings++
    this.verdict.repaired += Number(isRepaired)
    const { _id: id, blockNumber } = record
    this.options.onFinding?.({ problem, id, blockNumber, ...(reason && { reason }), isRepaired })
  }
}

/** A binary's JSON is its Base64. */
function spelt(value: unknown): string {
  return JSON.stringify(value)
}
