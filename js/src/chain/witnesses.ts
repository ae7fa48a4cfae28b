// Pruning takes the oldest logs first. So a node that gives the logs of one block has those of every later block too.

import type { Filter } from './log.js'

/** A block that has logs for this filter. */
export interface Witness {
  number: number
  filter: Filter
}

type Lookup = (number: number) => Promise<{ logsBloom: string | undefined; skippedTo?: number } | undefined>

const MOST_KEPT = 64
/** How many headers one walk reads in a row to find a witness. Most chains have logs in the first. */
const SEARCH_BUDGET = 1000
/** After that, the headers that are tried lie ever further apart. */
const STRIDE = 4

export class Witnesses {
  private known: Witness[] = []
  private budget = SEARCH_BUDGET

  add(witness: Witness): void {
    this.known = [...this.known, witness].sort((left, right) => left.number - right.number).slice(-MOST_KEPT)
  }

  /** Once a node has failed one, no block goes unsearched. */
  forget(witness: Witness): void {
    this.budget = Infinity
    this.known = this.known.filter((each) => each !== witness)
  }

  /** One that is no later than any log from `start` to `end`; or the number of a block that the node lacks. */
  async before(
    node: { header: Lookup; optionalHeader: Lookup },
    start: number,
    end: number,
  ): Promise<Witness | number | undefined> {
    for (let number = start, stride = 1; number <= end; number += stride) {
      const known = this.known.findLast((each) => each.number <= number)
      if (known) return known
      const header = await (number === 0 ? node.optionalHeader(0) : node.header(number))
      // Some chains have no block 0.
      if (header === undefined && number === 0) continue
      if (header === undefined) return number
      if (header.logsBloom === undefined) return undefined
      if (header.skippedTo === undefined && /[1-9a-f]/i.test(header.logsBloom)) this.add({ number, filter: {} })
      else if (--this.budget < 0) stride *= STRIDE
    }
    return this.known.findLast((each) => each.number <= end)
  }
}
