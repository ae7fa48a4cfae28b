import assert from 'node:assert/strict'
import { after, test } from 'node:test'
import { getLogs, watchLogs } from 'evm-bson'
import { createPublicClient, http } from 'viem'
import { devNode } from './harness/dev-node.js'
import { folderWith, run, until } from './harness/processes.js'
import { startProxy } from './harness/proxy.js'

const chain = await devNode()
const proxy = await startProxy(chain.url, 12)
after(proxy.stop)

const numbers = (logs) =>
  logs.map(({ args, error, removed }) => error?.code ?? (removed ? -args.document.n : args.document.n))
const upTo = (count) => Array.from({ length: count }, (_, n) => n)

async function emitter() {
  const { abi, address, send } = await chain.probe('Emitter')
  return { send, query: { provider: chain.url, abi, address, fromBlock: 0, pollInterval: 10, retryDelay: 1 } }
}

function watch(t, query) {
  const [controller, seen] = [new AbortController(), []]
  const done = (async () => {
    for await (const log of watchLogs({ ...query, signal: controller.signal })) seen.push(log)
  })()
  t.after(() => controller.abort() ?? done)
  return { seen, count: (length) => until(() => seen.length >= length) }
}

test('a back-fill of 10,000 events through a hostile proxy gives each once, in order', async () => {
  const { send, query } = await emitter()
  for (const batch of upTo(100)) await send('publishRange', 100 * batch, 100)
  const throughViem = createPublicClient({ transport: http(proxy.url, { retryCount: 0 }) })
  for (const provider of [proxy.url, throughViem])
    assert.deepEqual(numbers(await getLogs({ ...query, provider })), upTo(10_000))
  assert.ok(
    Object.values(proxy.counts).every((count) => count >= 4),
    JSON.stringify(proxy.counts),
  )
})

test('one bad payload stops nothing, in the library or in the command', async () => {
  const { send, query } = await emitter()
  for (const payload of [{ n: 1, wei: 2n ** 70n }, '0x090000000861000200', { n: 2 }]) await send('publish', payload)
  assert.deepEqual(numbers(await getLogs({ ...query, bson: ['document'] })), [1, 'InvalidBoolean', 2])
  const abi = `${folderWith({ 'abi.json': JSON.stringify(query.abi) })}/abi.json`
  const lines = (
    await run('node', [
      'dist/cli.js',
      'logs',
      '--rpc-url',
      proxy.url,
      '--abi',
      abi,
      '--address',
      query.address,
      '--max-range',
      '12',
      '--bson',
      'document',
    ])
  )
    .trim()
    .split('\n')
  assert.deepEqual(numbers(lines.map((line) => JSON.parse(line))), [1, 'InvalidBoolean', 2])
  assert.match(lines[0], /"wei":"1180591620717411303424"/)
})

test('a reorg takes back exactly its logs, newest first, before the new ones come', async (t) => {
  const { send, query } = await emitter()
  await send('publishRange', 1, 1)
  const fork = await chain.rpc('evm_snapshot')
  await send('publishRange', 2, 2)
  await send('publishRange', 4, 1)
  const { seen, count } = watch(t, query)
  await count(4)
  await chain.rpc('evm_revert', fork)
  await send('publishRange', 5, 1)
  await count(8)
  // anvil's own reorg replaces the last block with an empty one, at the same height.
  await chain.rpc('anvil_reorg', 1, [])
  await count(9)
  assert.deepEqual(numbers(seen), [1, 2, 3, 4, -4, -3, -2, 5, -5])
})

test('a log waits for its confirmations, so a shallow reorg is never seen', async (t) => {
  const { send, query } = await emitter()
  await send('publishRange', 1, 1)
  const fork = await chain.rpc('evm_snapshot')
  await send('publishRange', 2, 1)
  await chain.rpc('evm_mine')
  const { seen, count } = watch(t, { ...query, confirmations: 2 })
  await count(1)
  assert.deepEqual(numbers(await getLogs({ ...query, confirmations: 2 })), [1])
  await chain.rpc('evm_revert', fork)
  await send('publishRange', 3, 1)
  await chain.rpc('anvil_mine', 2)
  await count(2)
  assert.deepEqual(numbers(seen), [1, 3])
})

test('a reorg in the middle of a back-fill leaves only the final chain', async () => {
  const { send, query } = await emitter()
  const fromBlock = await chain.client.getBlockNumber()
  const fork = await chain.rpc('evm_snapshot')
  for (const n of [1, 2, 3]) await send('publishRange', n, 1)
  let fetches = 0
  const request = async (call) => {
    const answer = await chain.client.request(call)
    if (call.method === 'eth_getLogs' && ++fetches === 3) {
      await chain.rpc('evm_revert', fork)
      for (const n of [7, 8, 9]) await send('publishRange', n, 1)
    }
    return answer
  }
  assert.deepEqual(numbers(await getLogs({ ...query, provider: { request }, fromBlock, maxRange: 1 })), [7, 8, 9])
})

test('a reorg that removes the range being asked for is no failure', async (t) => {
  const { send, query } = await emitter()
  const fork = await chain.rpc('evm_snapshot')
  const { blockNumber } = await send('publishRange', 1, 1)
  let hasReverted = false
  const request = async (call) => {
    if (hasReverted || !(call.params[0]?.toBlock >= Number(blockNumber))) return chain.client.request(call)
    hasReverted = await chain.rpc('evm_revert', fork)
    throw { code: -32602, message: 'block range extends beyond current head block: requested 2, head 1' }
  }
  const { seen, count } = watch(t, { ...query, provider: { request }, retries: 0 })
  await until(() => hasReverted)
  await send('publishRange', 2, 1)
  await count(1)
  assert.deepEqual(numbers(seen), [2])
})

test('the signal stops a request that never returns, and a lasting failure is named', async () => {
  const { query } = await emitter()
  const hanging = () => ({
    ...query,
    provider: { request: () => new Promise(() => {}) },
    signal: AbortSignal.timeout(20),
  })
  await assert.rejects(getLogs(hanging()), { code: 'Aborted' })
  assert.deepEqual(await watchLogs(hanging()).next(), { done: true, value: undefined })

  let attempts = 0
  const failing = (error) => ({
    request: async () => {
      attempts++
      throw error
    },
  })
  await assert.rejects(
    getLogs({ ...query, provider: failing({ code: -32601, message: 'no such method at https://node/KEY' }) }),
    { code: 'RpcFailed', message: /no such method at <url>$/ },
  )
  await assert.rejects(getLogs({ ...query, provider: failing(new Error('socket hang up')), retries: 3 }), {
    code: 'RpcFailed',
  })
  assert.equal(attempts, 1 + 4)
})
