// The blocks that a walk has passed, by which it notices a reorg.

import { BsonError } from '../base/error.js'
import type { ChainNode } from './node.js'

/**
 * `hash` is the block's, or the start of it. It is null where no reorg can reach: before the first block, and at the
 * end of a final range.
 */
export interface Anchor {
  number: number
  hash: string | null
}

/** Oldest first. It holds every block with logs since its first, and ends at the last block that was read. */
export type Trail = readonly Anchor[]

const TRAIL_LENGTH = 256

export function tipOf(trail: Trail): Anchor {
  return trail.at(-1) as Anchor
}

export function extended(trail: Trail, anchors: readonly Anchor[]): Trail {
  // A tip with no hash only marked the place.
  const kept = trail.length > 1 && tipOf(trail).hash === null ? trail.slice(0, -1) : trail
  return [...kept, ...anchors].slice(-TRAIL_LENGTH)
}

/**
 * The trail itself, unless a block of it has another hash now; and then the part before the fork. Blocks beyond the
 * node's head prove nothing. The result is undefined if the node lacks one of the others.
 */
export async function confirmed(trail: Trail, node: ChainNode, head: number): Promise<Trail | undefined> {
  let hasForked = false
  for (let index = trail.length - 1; index >= 0; index--) {
    const { number, hash } = trail[index] as Anchor
    if (hash === null ? index > 0 : number > head) continue
    const current = hash && (await node.header(number))?.hash
    if (current === undefined) return undefined
    if (hash === null || current?.startsWith(hash)) return hasForked ? trail.slice(0, index + 1) : trail
    hasForked = true
  }
  if (!hasForked) return trail
  throw new BsonError(
    'ReorgTooDeep',
    `the chain differs at block ${trail[0]?.number}, the oldest remembered: is this another chain?`,
  )
}
