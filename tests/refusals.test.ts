// A back-fill from a mock node that refuses in many ways.

import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { getLogs } from 'evm-bson'
import { needsData, readData } from './harness/data.js'
import { abi, MockChain } from './harness/mock-chain.js'

const BLOCKS = Array.from({ length: 40 }, (_, index) => 100 * index)
const { blocks } = new MockChain(4000, (number) => BLOCKS.filter((block) => block === number))

/** When each kind of refusal applies, from the width of the range and the time since the first request for logs. */
const APPLIES = {
  range: (width) => width > 50,
  rate: (_, elapsed) => elapsed < 2000,
  lag: (_, elapsed) => elapsed < 2000,
  fatal: () => true,
}

async function backFill({ means, ...reply }) {
  let start: number | undefined
  const chain = new MockChain()
  chain.intercept = ({ method, params }, answer) => {
    if (method !== 'eth_getLogs') return answer(blocks)
    start ??= Date.now()
    if (APPLIES[means](params[0].toBlock - params[0].fromBlock + 1, Date.now() - start)) throw reply
    return answer(blocks)
  }
  const { url, stop } = await chain.serve()
  try {
    // The signal turns a run that would not end by itself into another error.
    const logs = await getLogs({ abi, provider: url, signal: AbortSignal.timeout(45_000) })
    return logs.map(({ args }) => args.document.n)
  } finally {
    stop()
  }
}

async function check(reply) {
  if (reply.means !== 'fatal') return assert.deepEqual(await backFill(reply), BLOCKS, reply.id)
  const words = (reply.error?.message ?? reply.body).slice(0, 12)
  await assert.rejects(backFill(reply), (error) => error.code === 'RpcFailed' && error.message.includes(words))
}

describe('refusals', { concurrency: true }, () => {
  for (const means of Object.keys(APPLIES)) {
    test(`words that we do not know, which mean ${means}`, () =>
      check({ means, error: { code: -32000, message: 'nein, danke' } }))
  }

  test("the word archive in a host's name stops nothing", () =>
    check({ means: 'lag', status: 502, body: 'cannot reach eth-archive.example' }))

  test('an answer that is marked as truncated is not taken as whole', () =>
    check({ means: 'range', result: [], _streamStatus: 'truncated' }))

  test('the cause in data is quoted', () =>
    assert.rejects(
      backFill({ means: 'fatal', error: { code: -32601, message: 'no', data: 'not on this plan' } }),
      /no: not on this plan/,
    ))

  test("real nodes' replies", needsData, () => Promise.all(JSON.parse(readData('node-replies.json')).map(check)))
})
