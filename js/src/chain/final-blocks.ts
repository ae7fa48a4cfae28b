// Reads blocks that no reorg can reach, several ranges at once.

import { type Reading, readRange, type Setback } from './evidence.js'
import type { ChainLog } from './log.js'
import type { ChainNode } from './node.js'
import type { Plan } from './plan.js'
import { TOO_WIDE } from './rpc.js'
import type { Span } from './span.js'

interface Range {
  start: number
  end: number
  /** Taken away again if the node wants narrower ranges. */
  answer?: Promise<Reading> | undefined
}

/** The logs from `start` to `end`, range by range and in order, until the node fails to vouch for one. */
export async function* readFinal(
  node: ChainNode,
  plan: Plan,
  span: Span,
  start: number,
  end: number,
): AsyncGenerator<{ end: number; hash: string; logs: ChainLog[] } | Setback> {
  const ask = async (range: Range): Promise<Reading> => {
    const { start, end } = range
    const read = await readRange(node, plan.filter, { start, end })
    if (read === TOO_WIDE) {
      span.refused(end - start + 1)
      range.answer = undefined
    } else if ('logs' in read) {
      span.answered(end - start + 1, read.logs)
      if (plan.timestamps) await node.addTimestamps(read.logs)
    }
    return read
  }

  const isUntried = ({ start, end, answer }: Range): unknown => answer && end - start >= span.widestAnswered

  // The queue covers every block that is left. A range that has not been asked for is cut to size first.
  const queue: Range[] = [{ start, end }]
  while (queue.length > 0) {
    // Twice the concurrency, so that one slow answer does not leave the link idle. The first goes alone.
    const ahead = span.widestAnswered > 0 ? 2 * node.gate.widest : 1
    for (let index = 0; index < Math.min(queue.length, ahead); index++) {
      const range = queue[index] as Range
      if (range.answer) continue
      // Only one request at a time is wider than any that has worked.
      const next = range.start + (queue.some(isUntried) ? Math.min(span.blocks, span.widestAnswered) : span.blocks)
      if (next <= range.end) queue.splice(index + 1, 0, { start: next, end: range.end })
      range.end = Math.min(range.end, next - 1)
      range.answer = ask(range)
      // A failure is thrown when its turn comes.
      range.answer.catch(() => {})
    }
    const first = queue.shift() as Range
    const read = await (first.answer ?? TOO_WIDE)
    if (read === TOO_WIDE) queue.unshift(first)
    else if ('logs' in read) yield { ...read, end: first.end }
    else return yield read
  }
}
