import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'

// The shapes that docs/reasons/reading-the-chain.md lists, with their HTTP statuses.
const TOO_WIDE = [
  [200, { code: -32005, message: 'query returned more than 10000 results' }],
  [400, { code: -32602, message: 'Log response size exceeded.' }],
  [200, { code: -32602, message: 'query exceeds max block range 100000' }],
  [200, { code: -32602, message: 'query exceeds max results 20000, retry with the range 1-5' }],
  [413, undefined],
]
const RATE_LIMITED = [
  [429, undefined],
  [200, { code: -32005, message: 'project ID request rate exceeded' }],
]

/** A loopback proxy to a node. It caps ranges, limits the rate, drops connections, and shuffles logs. */
export async function startProxy(nodeUrl, maxRange) {
  const counts = { requests: 0, narrowed: 0, limited: 0, dropped: 0 }
  const server = createServer(async (request, response) => {
    const body = await text(request).catch(() => undefined)
    if (body === undefined) return
    const { id, method, params } = JSON.parse(body)
    if (method === undefined) return response.end('{"error":{"code":-32600,"message":"no batches here"}}')
    const refuse = ([status, error]) =>
      response.writeHead(status).end(error ? JSON.stringify({ jsonrpc: '2.0', id, error }) : '')
    const turn = ++counts.requests
    if (turn % 7 === 0) return refuse(RATE_LIMITED[counts.limited++ % RATE_LIMITED.length])
    if (method === 'eth_getLogs' && params[0].toBlock - params[0].fromBlock >= maxRange)
      return refuse(TOO_WIDE[counts.narrowed++ % TOO_WIDE.length])
    const reply = await (
      await fetch(nodeUrl, { method: 'POST', headers: { 'content-type': 'application/json' }, body })
    ).json()
    if (method === 'eth_getLogs' && reply.result)
      reply.result = [...reply.result.toReversed(), ...reply.result.slice(0, 1)]
    response.setHeader('content-type', 'application/json')
    if (turn % 11 !== 0) return response.end(JSON.stringify(reply))
    counts.dropped++
    response.write(JSON.stringify(reply).slice(0, 20), () => response.destroy())
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const stop = () => {
    server.close()
    server.closeAllConnections()
  }
  return { url: `http://127.0.0.1:${server.address().port}`, counts, stop }
}
