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

/** anvil refuses a request of more than 2 MB. */
const BATCH_TEXT = 1_000_000
const BATCH_CALLS = 250

function* batchesOf(calls: Hex[]): Generator<Hex[]> {
  let [batch, size]: [Hex[], number] = [[], 0]
  for (const call of calls) {
    if (batch.length === BATCH_CALLS || (batch.length > 0 && size + call.length > BATCH_TEXT)) {
      yield batch
      batch = []
      size = 0
    }
    batch.push(call)
    size += call.length
  }
  if (batch.length > 0) yield batch
}

export async function callAll(url: string, to: string, calls: Hex[]): Promise<Answer[]> {
  const overrides = { number: `0x${BLOCK.blockNumber.toString(16)}`, time: `0x${BLOCK.blockTimestamp.toString(16)}` }
  const answers: Answer[] = []
  for (const batch of batchesOf(calls)) {
    const start = answers.length
    const requests = batch.map((data, id) => ({
      jsonrpc: '2.0',
      id,
      method: 'eth_call',
      params: [{ to, data }, 'latest', {}, overrides],
    }))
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
