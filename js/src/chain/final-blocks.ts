// Reads blocks that no reorg can reach, several ranges at once.

import type { ChainLog } from './log.js'
import type { ChainNode } from './node.js'
import type { Plan } from './plan.js'
import type { Span } from './span.js'

interface Range {
  start: number
  end: number
  /** Taken away again if the node wants narrower ranges. */
  answer?: Promise<ChainLog[] | undefined> | undefined
}

/** The logs from `start` to `end`, range by range and in order.  */
export async function* readFinal(
  node: ChainNode,
  plan: Plan,
  span: Span,
  start: number,
  end: number,
): AsyncGenerator<{ end: number; logs: ChainLog[] }> {
  const ask = async (range: Range): Promise<ChainLog[] | undefined> => {
    const { start, end } = range
    const logs = await node.logsBetween(plan.filter, start, end)
    if (!Array.isArray(logs)) {
      span.refused(end - start + 1)
      range.answer = undefined
      return undefined
    }
    span.answered(end - start + 1, logs)
    if (plan.timestamps) await node.addTimestamps(logs)
    return logs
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
    const logs = await first.answer
    if (logs) yield { end: first.end, logs }
    else queue.unshift(first)
  }
}
