// How far a worker has come. docs/indexer.md defines the format.

import type { Filter } from '../chain/log.js'
import type { Trail } from '../chain/trail.js'
import { hash } from '../document/operations.js'
import { FORMAT } from './record.js'

export interface Checkpoint {
  _id: string
  format: number
  chainId: number
  filter: Filter
  fromBlock: number
  /** Every log up to the last of these blocks is stored. */
  trail: Trail
  /** Records after the trail and up to this block may be left from a run that was cut short. */
  writtenTo: number
}

/** Workers differ in their first block, so each has a checkpoint of its own. */
export function newCheckpoint(chainId: number, filter: Filter, fromBlock: number): Checkpoint {
  const filterId = hash({ address: filter.address ?? [], topics: filter.topics ?? [] }).slice(2, 18)
  return {
    _id: `${chainId}:${filterId}:${fromBlock}`,
    format: FORMAT,
    chainId,
    filter,
    fromBlock,
    trail: [{ number: fromBlock - 1, hash: null }],
    writtenTo: fromBlock - 1,
  }
}
