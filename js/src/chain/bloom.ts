// A block's Bloom filter of its logs' addresses and topics: section 4.4.1 of the Yellow Paper.

import { hash } from '../document/operations.js'
import type { Filter } from './log.js'

const BLOOM = /^0x[\da-f]{512}$/i

/** False only if the block has no such log. A node that keeps no such filters gives zeros, which say nothing. */
export function mayHoldLogs(bloom: string | undefined, { address, topics = [] }: Filter): boolean {
  const bits = bloom !== undefined && BLOOM.test(bloom) ? BigInt(bloom) : 0n
  const holds = (item: string): boolean =>
    [2, 6, 10].every((at) => (bits >> (BigInt(`0x${hash(item).slice(at, at + 4)}`) % 2048n)) & 1n)
  const holdsOneOf = (choices: readonly (string | null)[]): boolean =>
    choices.length === 0 || choices.some((choice) => choice === null || holds(choice))
  return bits === 0n || [address, ...topics].every((choices) => holdsOneOf([choices ?? []].flat()))
}
