import type { ChainLog } from './log.js'

/** Narrow enough that a busy contract's first answers fit in memory. */
const FIRST_SPAN = 100
const GROWTH = 4
const WANTED_BYTES = 1 << 20
/** About what a log takes in JSON, besides its data. */
const LOG_OVERHEAD = 600
const FEWEST_SUCCESSES = 8
const MOST_SUCCESSES = 256

/** How many blocks to ask for at once: as many as give about a megabyte, and as the node accepts. */
export class Span {
  blocks: number
  widestAnswered = 0
  private ceiling: number
  private successes = 0
  private successesBeforeRaising = FEWEST_SUCCESSES

  constructor(private readonly maxRange: number) {
    this.ceiling = maxRange
    this.blocks = Math.min(FIRST_SPAN, maxRange)
  }

  answered(blocks: number, logs: readonly ChainLog[]): void {
    this.widestAnswered = Math.max(this.widestAnswered, blocks)
    if (++this.successes % this.successesBeforeRaising === 0) this.ceiling = Math.min(2 * this.ceiling, this.maxRange)
    const bytes = logs.reduce((sum, log) => sum + LOG_OVERHEAD + (log.data?.length ?? 0), 1)
    const fitting = Math.ceil((blocks * WANTED_BYTES) / bytes)
    this.blocks = Math.min(fitting, Math.max(this.blocks, GROWTH * blocks), this.ceiling)
  }

  refused(blocks: number): void {
    const half = Math.ceil(blocks / 2)
    if (half >= this.ceiling) return
    // A width that has never worked is likely the node's limit, so it is tried ever more rarely.
    const isLimit = blocks > this.widestAnswered
    this.successesBeforeRaising = isLimit ? Math.min(2 * this.successesBeforeRaising, MOST_SUCCESSES) : FEWEST_SUCCESSES
    this.successes = 0
    this.ceiling = isLimit ? Math.max(half, Math.min(this.widestAnswered, this.ceiling)) : half
    this.blocks = Math.min(this.blocks, this.ceiling)
  }
}
