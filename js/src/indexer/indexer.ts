// Follows a contract's logs into MongoDB. docs/indexer.md says why each write comes where it does.

import type * as Mongo from 'mongodb'
import { decodeLogs } from '../abi/logs.js'
import { BsonError } from '../base/error.js'
import { type Anchor, Follower, type Plan } from '../chain/follower.js'
import { type LogQuery, planOf, startOf } from '../chain/logs.js'
import { Rpc } from '../chain/rpc.js'
import { hash } from '../document/operations.js'
import { FORMAT, type LogRecord, toRecord } from './record.js'
import { store } from './store.js'

interface Checkpoint {
  _id: string
  format: number
  chainId: number
  filter: Plan['filter']
  fromBlock: number
  /** Every log up to the last of these blocks is stored. */
  trail: readonly Anchor[]
  /** Records after the trail and up to this block may be left from a run that was cut short. */
  writtenTo: number
}

export interface Progress {
  block: number
  target: number
  records: number
}

/** Runs until `toBlock`, and yields after each range. It resumes from its checkpoint. */
export async function* index(
  mongo: typeof Mongo,
  database: Mongo.Db,
  collection: string,
  query: LogQuery,
): AsyncGenerator<Progress> {
  const records = database.collection<LogRecord>(collection)
  const checkpoints = database.collection<Checkpoint>(`${collection}.checkpoints`)
  const rpc = new Rpc(query)
  const plan = await planOf(rpc, query)
  const chainId = Number(await rpc.request('eth_chainId', []))
  const start = newCheckpoint(chainId, plan, await startOf(rpc, query, 'earliest'))
  const checkpoint: Checkpoint = (await checkpoints.findOne({ _id: start._id })) ?? start
  if (checkpoint.format !== FORMAT) {
    throw new BsonError('InvalidValue', `the checkpoint has format ${checkpoint.format}, which needs a later evm-bson`)
  }
  const save = (change: Partial<Checkpoint>): Promise<unknown> =>
    checkpoints.replaceOne({ _id: checkpoint._id }, Object.assign(checkpoint, change), { upsert: true })

  await records.createIndex({ chainId: 1, blockNumber: 1, logIndex: 1 })
  await records.createIndex({ address: 1, eventName: 1, blockNumber: 1 })
  await records.deleteMany(unconfirmed(checkpoint))
  let count = 0
  for await (const { logs, isRollback, trail, target } of new Follower(rpc, plan, checkpoint.trail).steps()) {
    const block = (trail.at(-1) as Anchor).number
    if (isRollback) {
      await save({ trail })
      await records.deleteMany(unconfirmed(checkpoint))
    } else if (logs.length > 0) {
      await save({ writtenTo: block })
      const batch = decodeLogs({ ...query, logs }).map((log) => toRecord(mongo, chainId, log))
      await store(records, batch)
      count += batch.length
    }
    await save({ trail, writtenTo: block })
    yield { block, target, records: count }
  }
}

/** Workers differ in their first block, so each has a checkpoint of its own. */
function newCheckpoint(chainId: number, { filter }: Plan, trail: Anchor[]): Checkpoint {
  const before = (trail[0] as Anchor).number
  const filterId = hash({ address: filter.address ?? [], topics: filter.topics ?? [] }).slice(2, 18)
  return {
    _id: `${chainId}:${filterId}:${before + 1}`,
    format: FORMAT,
    chainId,
    filter,
    fromBlock: before + 1,
    trail,
    writtenTo: before,
  }
}

/** This worker's records beyond its trail. */
function unconfirmed({ chainId, filter, trail, writtenTo }: Checkpoint): Mongo.Filter<LogRecord> {
  const firstTopics = filter.topics?.[0]
  return {
    chainId,
    blockNumber: { $gt: (trail.at(-1) as Anchor).number, $lte: writtenTo },
    ...(filter.address && { address: { $in: filter.address } }),
    ...(firstTopics && { 'topics.0': { $in: [firstTopics].flat() } }),
  }
}
