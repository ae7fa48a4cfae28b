import type * as Mongo from 'mongodb'
import type { Filter } from '../chain/log.js'
import { type Lease, LeaseLost } from './lease.js'
import type { LogRecord } from './record.js'
import { insert, upsert } from './writes.js'

export interface Block {
  number: number
  hash: string
}

/** The records that one filter matches. Other workers may keep theirs in the same collection. */
export class Store {
  private readonly scope: Mongo.Filter<LogRecord>

  constructor(
    private readonly records: Mongo.Collection<LogRecord>,
    private readonly lease: Lease,
    chainId: number,
    { address, topics = [] }: Filter,
  ) {
    this.scope = { chainId, ...(address && { address: { $in: address } }) }
    for (const [index, topic] of topics.entries()) {
      const choices = [topic].flat()
      if (choices.length > 0 && !choices.includes(null))
        this.scope[`topics.${index}`] = { $in: choices.map((choice) => choice?.toLowerCase()) }
    }
  }

  async createIndexes(): Promise<void> {
    await this.records.createIndex({ chainId: 1, blockNumber: 1, logIndex: 1 })
    await this.records.createIndex({ address: 1, eventName: 1, blockNumber: 1 })
  }

  /** The blocks that have records, from `first` to `last`. */
  async blocks(first: number, last: number): Promise<Block[]> {
    if (first > last) return []
    const groups = this.records.aggregate<{ _id: Block }>([
      { $match: { ...this.scope, blockNumber: { $gte: first, $lte: last } } },
      { $group: { _id: { number: '$blockNumber', hash: '$blockHash' } } },
    ])
    return (await groups.toArray()).map(({ _id }) => _id)
  }

  async remove(blocks: readonly Block[]): Promise<void> {
    if (blocks.length === 0) return
    const filter = {
      ...this.scope,
      blockNumber: { $in: blocks.map(({ number }) => number) },
      blockHash: { $in: blocks.map(({ hash }) => hash) },
    }
    await this.records.deleteMany({ ...filter, $expr: await this.lease.fence() })
    // Behind the fence, a late delete matches nothing and says nothing.
    if (await this.records.findOne(filter, { projection: { _id: 1 } })) throw new LeaseLost()
  }

  /**
   * Writes every record. One that the database refuses, as a user's index may, keeps its raw data and says why.
   * `areNewAndFinal` allows the faster way: such records are right whoever inserts them, and however late.
   */
  async write(batch: LogRecord[], areNewAndFinal: boolean): Promise<void> {
    const { records, lease } = this
    const left = await (areNewAndFinal ? insert(records, batch) : upsert(records, batch, lease))
    // A second try tells a record that cannot be stored from a write that met another, or a passing fault.
    const refused = await upsert(
      records,
      left.map(({ document }) => document),
      lease,
    )
    const bare = refused.map(({ document: { args, rounded, ...rest }, message }) => ({
      ...rest,
      error: { code: 'Refused', message },
    }))
    const [failure] = await upsert(records, bare, lease)
    if (failure)
      throw new Error(`MongoDB refuses the record ${failure.document._id}, even with no args: ${failure.message}`)
  }
}
