// `evm-bson/indexer`

import * as mongo from 'mongodb'
import { Indexer, type IndexerOptions } from './indexer.js'
import { type Verdict, type VerifyOptions, verify } from './verify.js'

export type { IndexerOptions, IndexerProgress } from './indexer.js'
export type { StoreOptions } from './job.js'
export type { Finding, Verdict, VerifyOptions } from './verify.js'

/**
 * Writes a contract's events to MongoDB, and resumes where it stopped. It ends at `toBlock`, or quietly on the signal.
 *
 * @example await runIndexer({ database: client.db('shop'), provider, abi, address, as: { invoice: Invoice }, signal })
 */
export async function runIndexer(options: IndexerOptions): Promise<void> {
  await new Indexer(mongo, options).run()
}

/**
 * Compares the stored records with a node, and tells `onFinding` of each that is missing, stale or undecoded.
 *
 * @example const { findings } = await verifyIndex({ database, provider, abi, address, repair: true })
 */
export async function verifyIndex(options: VerifyOptions): Promise<Verdict> {
  return verify(mongo, options)
}
