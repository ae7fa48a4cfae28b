// One request to a node, by URL or through a provider.

import { BsonError } from '../base/error.js'
import type { Loose, Provider } from '../base/types.js'

export type Call = readonly [method: string, params: unknown[]]

/** In place of a method, for a list of calls in one request. Only a URL takes it. */
export const BATCH = 'a batch'

/** An answer is dropped once it passes `maxLength` bytes. */
export type Send = (method: string, params: unknown[], signal: AbortSignal, maxLength: number) => Promise<Loose>

const PAYLOAD_TOO_LARGE = 413
/** Shared by all walks, since a socket matches answers to requests by it. */
let lastId = 0

export function transportOf(provider: Provider | string | undefined): Send {
  if (typeof provider === 'string') return overHttp(provider)
  if (typeof provider?.request === 'function') return through(provider)
  throw new BsonError('InvalidOption', 'provider must be an HTTP URL or an EIP-1193 provider')
}

/** web3.js's providers take and give whole JSON-RPC messages. The others ignore the extra fields. */
function through(provider: Provider): Send {
  return async (method, params) => {
    const answer = await provider.request(messageOf([method, params], `evm-bson-${++lastId}`))
    return answer?.jsonrpc === undefined ? answer : resultOf(answer, 'the answer has no result')
  }
}

function overHttp(address: string): Send {
  if (!/^https?:\/\//i.test(address) || !URL.canParse(address)) {
    throw new BsonError('InvalidOption', 'the URL of a node starts with http:// or https://')
  }
  const post = poster(new URL(address))
  return async (method, params, signal, maxLength) => {
    const message = method === BATCH ? (params as Call[]).map(messageOf) : messageOf([method, params], 1)
    const response = await post(JSON.stringify(message), signal)
    const text = await textOf(response, maxLength)
    const [reply, fallback] = [parseOrNothing(text), `HTTP ${response.status} ${text.slice(0, 1000)}`]
    const http = { status: response.ok ? undefined : response.status, headers: response.headers }
    if (method !== BATCH || !Array.isArray(reply)) return resultOf(reply, fallback, http)
    const replyTo = (id: number): Loose => reply.find((each) => each?.id === id)
    return params.map((_, id) => resultOf(replyTo(id), fallback, http))
  }
}

function poster(url: URL): (body: string, signal: AbortSignal) => Promise<Response> {
  const { hostname, username, password } = url
  // `fetch` refuses a URL with a password in it.
  const login = username || password ? { authorization: `Basic ${btoa(unescape(`${username}:${password}`))}` } : {}
  url.username = url.password = ''
  let target = url
  const post = (body: string, signal: AbortSignal): Promise<Response> => {
    const headers = { 'content-type': 'application/json', ...(target.hostname === hostname && login) }
    return fetch(target, { method: 'POST', headers, body, signal })
  }
  return async (body, signal) => {
    const response = await post(body, signal)
    if (!response.redirected) return response
    // `fetch` follows a 301 with a GET, which has lost the request.
    await response.body?.cancel()
    target = new URL(response.url)
    return post(body, signal)
  }
}

function messageOf([method, params]: Call, id: number | string): Loose {
  return { jsonrpc: '2.0', id, method, params }
}

function textOf({ body }: Response, maxLength: number): Promise<string> {
  let length = 0
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      length += chunk.length
      if (length <= maxLength) return output.enqueue(chunk)
      const message = `the answer passes the limit of ${maxLength >> 20} MiB`
      throw Object.assign(new Error(message), { code: PAYLOAD_TOO_LARGE, isPastOurLimit: true })
    },
  })
  return new Response(body?.pipeThrough(limit)).text()
}

function resultOf(reply: Loose, fallback: string, http?: { status: number | undefined; headers: Headers }): Loose {
  // Nethermind ends a long answer early, as valid JSON, and says so only here.
  const streamStatus = reply?._streamStatus ?? 'complete'
  if (streamStatus !== 'complete')
    throw Object.assign(new Error(`the answer is incomplete: ${streamStatus}`), { code: PAYLOAD_TOO_LARGE })
  if (http?.status === undefined && reply?.result !== undefined && !reply.error) return reply.result
  const { message = fallback, code, data } = reply?.error ?? {}
  throw Object.assign(new Error(message), { code, data }, http)
}

function parseOrNothing(text: string): Loose {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}
