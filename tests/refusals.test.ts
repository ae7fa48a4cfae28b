// A back-fill from a mock node that refuses in many ways.

import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { json } from 'node:stream/consumers'
import { describe, test } from 'node:test'
import { getLogs } from 'evm-bson'
import { pad, toEventSelector, toHex } from 'viem'
import { needsData, readData } from './harness/data.js'

const abi = ['event Seen(uint256 block)']
const HEAD = 3999
const BLOCKS = Array.from({ length: 40 }, (_, index) => 100 * index)
const hashOf = (number) => pad(toHex(Number(number)))
const logOf = (number) => ({
  ...{ address: pad('0x01', { size: 20 }), topics: [toEventSelector(abi[0])], data: hashOf(number) },
  ...{ blockNumber: toHex(number), blockHash: hashOf(number), transactionHash: hashOf(number) },
  ...{ transactionIndex: '0x0', logIndex: '0x0' },
})

/** When each kind of refusal applies, from the width of the range and the time since the first request for logs. */
const APPLIES = {
  range: (width) => width > 500,
  rate: (_, elapsed) => elapsed < 2000,
  lag: (_, elapsed) => elapsed < 2000,
  fatal: () => true,
}

async function backFill({ means, status = 200, body, ...reply }) {
  let start: number | undefined
  const server = createServer(async (request, response) => {
    const { method, params } = await json(request)
    const answer = (result) => response.end(JSON.stringify({ result }))
    if (method === 'eth_blockNumber') return answer(toHex(HEAD))
    if (method === 'eth_getBlockByNumber') return answer({ hash: hashOf(params[0]) })
    const [from, to] = [Number(params[0].fromBlock), Number(params[0].toBlock)]
    start ??= Date.now()
    if (APPLIES[means](to - from + 1, Date.now() - start))
      return response.writeHead(status).end(body ?? JSON.stringify(reply))
    answer(BLOCKS.filter((number) => number >= from && number <= to).map(logOf))
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  try {
    // The signal turns a run that would not end by itself into another error.
    const logs = await getLogs({
      abi,
      provider: `http://127.0.0.1:${server.address().port}`,
      signal: AbortSignal.timeout(45_000),
    })
    return logs.map(({ args }) => Number(args.block))
  } finally {
    server.close().closeAllConnections()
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
