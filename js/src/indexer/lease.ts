// One writer for each checkpoint. docs/reasons/reading-the-chain.md says why a worker that has lost its lease can harm nothing.

import type * as Mongo from 'mongodb'

export const DUPLICATE_KEY = 11000
/** As parts of the lease's time: how often it is renewed, and the end of it in which no write may begin. */
const RENEWAL = 1 / 4
const MARGIN = 1 / 3

export interface LeaseRecord {
  _id: string
  holder: string
  until: Date
}

export class LeaseLost extends Error {
  constructor() {
    super('the lease on the checkpoint ran out')
  }
}

/** Every time here that decides anything is the server's, so workers' clocks may differ or stop. */
export class Lease {
  private readonly holder = crypto.randomUUID()
  private until = 0
  private renewedAt = -Infinity

  constructor(
    private readonly leases: Mongo.Collection<LeaseRecord>,
    private readonly id: string,
    private readonly millis: number,
  ) {}

  get renewalInterval(): number {
    return RENEWAL * this.millis
  }

  /** False while another worker holds it. */
  async take(): Promise<boolean> {
    const isFree = { $lt: ['$until', '$$NOW'] }
    try {
      return await this.update({ _id: this.id }, isFree, { upsert: true })
    } catch (error) {
      if ((error as Mongo.MongoError).code === DUPLICATE_KEY) return false
      throw error
    }
  }

  async renew(): Promise<void> {
    if (!(await this.update({ _id: this.id, holder: this.holder }, true, {}))) throw new LeaseLost()
  }

  /** A condition for the server, which is true only while no other worker can hold the lease. */
  async fence(): Promise<Mongo.Document> {
    if (performance.now() - this.renewedAt > this.renewalInterval) await this.renew()
    return { $lt: ['$$NOW', new Date(this.until - MARGIN * this.millis)] }
  }

  /** Only once every write has been answered, since its fence would outlive the lease. */
  async release(): Promise<void> {
    await this.leases.deleteOne({ _id: this.id, holder: this.holder })
  }

  private async update(
    filter: Mongo.Filter<LeaseRecord>,
    condition: unknown,
    options: { upsert?: boolean },
  ): Promise<boolean> {
    const askedAt = performance.now()
    const mine = { _id: '$_id', holder: this.holder, until: { $add: ['$$NOW', this.millis] } }
    const change = [{ $replaceWith: { $cond: [condition, mine, '$$ROOT'] } }]
    const lease = await this.leases.findOneAndUpdate(filter, change, { ...options, returnDocument: 'after' })
    if (lease?.holder !== this.holder) return false
    this.until = lease.until.getTime()
    this.renewedAt = askedAt
    return true
  }
}
