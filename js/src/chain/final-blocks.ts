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

/** The logs from `start` to `end`, range by range and in order. It reads no further ahead than its concurrency. */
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

  // The queue covers every block that is left. A range that has not been asked for is cut to size first.
  const queue: Range[] = [{ start, end }]
  while (queue.length > 0) {
    for (let index = 0; index < Math.min(queue.length, node.gate.widest); index++) {
      const range = queue[index] as Range
      if (range.answer) continue
      const next = range.start + span.blocks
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
