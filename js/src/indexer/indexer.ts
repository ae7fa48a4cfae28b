// Takes the lease, runs a worker, and starts over when the database comes back.

import type * as Mongo from 'mongodb'
import { checkEventOptions } from '../abi/logs.js'
import { countOf } from '../base/checks.js'
import { BsonError } from '../base/error.js'
import { CALLBACK, checkOptions, LATER, type Rules, TEXT } from '../base/options.js'
import type { Step } from '../chain/follower.js'
import { ChainNode } from '../chain/node.js'
import { firstBlock, type LogQuery, type Plan, planOf, QUERY_RULES } from '../chain/plan.js'
import { tipOf } from '../chain/trail.js'
import { backOff, type Waits } from '../chain/waits.js'
import { type Checkpoint, newCheckpoint } from './checkpoint.js'
import { Lease, type LeaseRecord } from './lease.js'
import { isOutage } from './outages.js'
import { FORMAT, type LogRecord, toRecords } from './record.js'
import { Store } from './store.js'
import { type Tools, Worker } from './worker.js'

/** How far the indexer has come. */
export interface IndexerProgress {
  /** Every log up to this block is stored. */
  block: number
  /** The last block that may be read now. */
  target: number
  /** How many this run has written. */
  records: number
}

/** What to index, and where. `fromBlock` is 0 by default, and with no `toBlock` the indexer follows the chain. */
export interface IndexerOptions extends Omit<LogQuery, 'after' | 'onDiscard' | 'lossless' | 'ordered'> {
  database: Mongo.Db
  /** Default: `events`. */
  collection?: string | undefined
  /** Milliseconds after which another worker takes over from a silent one. Default: 6,000. */
  leaseTime?: number | undefined
  /** Told after each range. */
  onProgress?: ((progress: IndexerProgress) => void) | undefined
}

/** A failover must not take back a record that a checkpoint counts on. */
const DURABLE = { writeConcern: { w: 'majority' }, readPreference: 'primary' } as const
const SHORTEST_LEASE = 100
const { lossless: _, ordered: __, ...SHARED_RULES } = QUERY_RULES
const RULES: Rules = { ...SHARED_RULES, database: LATER, collection: TEXT, leaseTime: LATER, onProgress: CALLBACK }

export class Indexer {
  private readonly isFollowing: boolean
  private readonly leaseTime: number
  private hasConnected = false
  private failures = 0
  private records = 0

  /** The driver is an optional peer, so it is passed in. */
  constructor(
    private readonly mongo: typeof Mongo,
    private readonly options: IndexerOptions,
  ) {
    checkOptions(options, RULES)
    if (typeof options?.database?.collection !== 'function')
      throw new BsonError('InvalidOption', "database must be a Db of MongoDB's driver, such as client.db('shop')")
    checkEventOptions(options)
    this.isFollowing = options.toBlock === undefined
    this.leaseTime = Math.max(SHORTEST_LEASE, countOf('leaseTime', options.leaseTime ?? 6000))
  }

  async run(): Promise<void> {
    const { options } = this
    const node = new ChainNode(options, this.isFollowing)
    try {
      const plan = await planOf(node, options)
      const start = newCheckpoint(await node.chainId(), plan.filter, await firstBlock(node, options.fromBlock ?? 0))
      while (!(await this.attempt(plan, start))) {
        const delay = backOff(options.retryDelay ?? 250, this.failures++)
        await node.waits.sleep(Math.min(delay, this.leaseTime))
      }
    } catch (error) {
      if (!options.signal?.aborted) throw error
    }
  }

  /** False if an outage ended it. Each attempt has a lease of its own, which fences off what the last one left. */
  private async attempt(plan: Plan, start: Checkpoint): Promise<boolean> {
    const { options } = this
    const node = new ChainNode(options, this.isFollowing)
    const lease = new Lease(this.collection<LeaseRecord>('.leases'), start._id, this.leaseTime)
    try {
      await node.waits.race(async (fail) => {
        await this.take(lease, node.waits)
        keepRenewing(lease, node.waits).catch(fail)
        await this.work(node, plan, start, lease, fail)
        await lease.release()
      })
      return true
    } catch (cause) {
      const { retries = this.isFollowing ? Infinity : 10 } = options
      if (!isOutage(cause) || !(this.hasConnected || this.isFollowing) || this.failures >= retries) throw cause
      this.report(`waiting for MongoDB: ${(cause as Error).message}`, cause)
      return false
    } finally {
      node.waits.close()
    }
  }

  private async take(lease: Lease, waits: Waits): Promise<void> {
    // A client whose first connection failed does not try again by itself.
    if (!this.hasConnected) await this.options.database.client?.connect()
    for (let tries = 0; !(await lease.take()); tries++) {
      this.hasConnected = true
      if (tries === 0) this.report('waiting for the lease on this checkpoint, which another run holds')
      await waits.sleep(lease.renewalInterval / 4)
    }
    this.hasConnected = true
  }

  private async work(
    node: ChainNode,
    plan: Plan,
    start: Checkpoint,
    lease: Lease,
    onFailure: (error: unknown) => void,
  ): Promise<void> {
    const { mongo, options } = this
    const checkpoints = this.collection<Checkpoint>('.checkpoints')
    const checkpoint = (await checkpoints.findOne({ _id: start._id })) ?? start
    if (checkpoint.format !== FORMAT)
      throw new BsonError(
        'InvalidValue',
        `the checkpoint has format ${checkpoint.format}, which needs a later evm-bson`,
      )
    const store = new Store(this.collection<LogRecord>(''), lease, start.chainId, plan.filter)
    await store.createIndexes()
    const tools: Tools = {
      ...{ node, plan, lease, store, checkpoints, onFailure },
      lastBlock: options.toBlock === 'latest' ? Infinity : plan.toBlock,
      toRecords: (logs) => toRecords(mongo, start.chainId, logs, options),
      onSaved: (step) => this.progress(step),
    }
    await new Worker(tools, checkpoint).run()
  }

  private progress({ logs, trail, target }: Step): void {
    this.failures = 0
    this.records += logs.length
    this.options.onProgress?.({ block: tipOf(trail).number, target, records: this.records })
  }

  private report(reason: string, cause?: unknown): void {
    this.options.onRetry?.(new BsonError('RpcFailed', reason, { cause }))
  }

  private collection<T extends Mongo.Document>(suffix: string): Mongo.Collection<T> {
    return this.options.database.collection<T>(`${this.options.collection ?? 'events'}${suffix}`, DURABLE)
  }
}

async function keepRenewing(lease: Lease, waits: Waits): Promise<never> {
  for (;;) {
    await waits.sleep(lease.renewalInterval)
    await lease.renew()
  }
}
