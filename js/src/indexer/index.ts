// `evm-bson/indexer`

import * as mongo from 'mongodb'
import { Indexer, type IndexerOptions } from './indexer.js'

export type { IndexerOptions, IndexerProgress } from './indexer.js'

/**
 * Writes a contract's events to MongoDB, and resumes where it stopped. It ends at `toBlock`, or quietly on the signal.
 *
 * @example await runIndexer({ database: client.db('shop'), provider, abi, address, as: { invoice: Invoice }, signal })
 */
export async function runIndexer(options: IndexerOptions): Promise<void> {
  await new Indexer(mongo, options).run()
}
