// A node with blocks of invoices. It has a process of its own and its answers are ready, so it costs little.

import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { json } from 'node:stream/consumers'
import { setTimeout } from 'node:timers/promises'
import { dataOf, MockChain } from '../../tests/harness/mock-chain.js'
import { invoice } from '../../tests/harness/workloads.js'

const [logsPerBlock = 0, delay = 0, maxRange = Infinity, blocks = 10_000, spacing = 1] = process.argv
  .slice(2)
  .map(Number)
const invoices = Array.from({ length: 256 }, (_, seed) => ({ data: dataOf(invoice(8, seed)) }))
const chain = new MockChain(blocks, (number: number) =>
  Array.from(
    { length: number % spacing ? 0 : logsPerBlock },
    (_, index) => invoices[(number * logsPerBlock + index) % invoices.length],
  ),
)
const ready = chain.blocks.map(({ logs }) => Buffer.from(logs.map((log) => `,${JSON.stringify(log)}`).join('')))

const server = createServer(async (request, response) => {
  const call = (await json(request)) as { id: number; params?: { fromBlock?: string; toBlock?: string }[] }
  const [first, last] = [Number(call.params?.[0]?.fromBlock), Number(call.params?.[0]?.toBlock)]
  const reply = (...parts: (string | Buffer)[]): void => {
    response.setHeader('content-type', 'application/json').cork()
    for (const part of [`{"jsonrpc":"2.0","id":${JSON.stringify(call.id)},`, ...parts]) response.write(part)
    response.end('}')
  }
  if (delay > 0) await setTimeout(delay)
  if (Array.isArray(call)) {
    const results: unknown[] = await chain.request(call)
    response.end(JSON.stringify(results.map((result, index) => ({ id: call[index].id, result }))))
  } else if (Number.isNaN(first)) reply(`"result":${JSON.stringify(await chain.request(call))}`)
  else if (last - first >= maxRange) reply('"error":{"code":-32005,"message":"block range is too wide"}')
  else reply('"result":[', Buffer.concat(ready.slice(first, last + 1)).subarray(1), ']')
})
await once(server.listen(0, '127.0.0.1'), 'listening')
process.send?.(`http://127.0.0.1:${(server.address() as AddressInfo).port}`)
process.on('disconnect', process.exit)
