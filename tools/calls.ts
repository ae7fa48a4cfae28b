// Many `eth_call`s in one request, with their revert data.

import type { Hex } from 'viem'

/** The block that the recorded calls were made in. */
export const BLOCK = { blockNumber: 19_000_000, blockTimestamp: 1_700_000_000 }

/** `data` is the node's message if the call failed without reverting, as when it runs out of gas. */
export interface Answer {
  success: boolean
  data: string
}

interface Reply {
  id: number
  result?: string
  error?: { message: string; data?: string }
}

const BATCH = 250

export async function callAll(url: string, to: string, calls: Hex[]): Promise<Answer[]> {
  const overrides = { number: `0x${BLOCK.blockNumber.toString(16)}`, time: `0x${BLOCK.blockTimestamp.toString(16)}` }
  const answers: Answer[] = []
  for (let start = 0; start < calls.length; start += BATCH) {
    const requests = calls
      .slice(start, start + BATCH)
      .map((data, id) => ({ jsonrpc: '2.0', id, method: 'eth_call', params: [{ to, data }, 'latest', {}, overrides] }))
    const response = await fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(requests),
    })
    const replies = (await response.json()) as Reply[]
    if (replies.length !== requests.length)
      throw new Error(`the node refused a batch of calls: ${JSON.stringify(replies).slice(0, 200)}`)
    for (const { id, result, error } of replies) {
      const revertData = error && /revert/i.test(error.message) ? (error.data ?? '0x') : undefined
      answers[start + id] = { success: result !== undefined, data: result ?? revertData ?? `${error?.message}` }
    }
  }
  return answers
}
