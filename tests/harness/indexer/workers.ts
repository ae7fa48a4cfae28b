import assert from 'node:assert/strict'
import { setTimeout } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import { runIndexer } from 'evm-bson/indexer'
import { MongoClient } from 'mongodb'
import { startLink } from '../link.js'
import { abi } from '../mock-chain.js'

export const QUICK = { abi, pollInterval: 10, retryDelay: 5, leaseTime: 900 }

/** An indexer with a link of its own to MongoDB. A killed one gets no further word to the server. */
export async function startWorker(mongoUrl, name, options) {
  const link = await startLink(mongoUrl)
  const client = new MongoClient(link.url, { serverSelectionTimeoutMS: 500, minHeartbeatFrequencyMS: 20 })
  const controller = new AbortController()
  const worker = { link, notices: [], block: -1, failure: undefined, kill }
  const done = runIndexer({
    ...QUICK,
    database: client.db(name),
    signal: controller.signal,
    onRetry: ({ message }) => worker.notices.push(message),
    onProgress: ({ block }) => Object.assign(worker, { block }),
    ...options,
  }).catch((failure) => Object.assign(worker, { failure }))
  async function kill() {
    link.stop()
    controller.abort()
    await done
    await client.close()
    assert.ifError(worker.failure)
  }
  return worker
}

/** Waits until the records are the chain's logs, no more and no fewer. */
export async function untilEqual(database, logs, seconds = 30) {
  const expected = logs.map(({ blockHash, transactionHash }) => `${blockHash} ${transactionHash}`).sort()
  for (const deadline = Date.now() + 1000 * seconds; ; await setTimeout(20)) {
    const records = await database.collection('events').find().project({ blockHash: 1, transactionHash: 1 }).toArray()
    const stored = records.map(({ blockHash, transactionHash }) => `${blockHash} ${transactionHash}`).sort()
    if (isDeepStrictEqual(stored, expected) || Date.now() >= deadline) return assert.deepEqual(stored, expected)
  }
}
