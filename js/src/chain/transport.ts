// One request to a node, by URL or through a provider.

import { BsonError } from '../base/error.js'
import type { Loose, Provider } from '../base/types.js'

/** An answer may be dropped once it passes `maxLength` bytes. */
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
    const message = { jsonrpc: '2.0', id: `evm-bson-${++lastId}`, method, params }
    const answer = await provider.request(message)
    return answer?.jsonrpc === undefined ? answer : resultOf(answer, 'the answer has no result')
  }
}

function overHttp(address: string): Send {
  if (!/^https?:\/\//i.test(address) || !URL.canParse(address)) {
    throw new BsonError('InvalidOption', 'the URL of a node starts with http:// or https://')
  }
  const url = new URL(address)
  const headers: Record<string, string> = { 'content-type': 'application/json' }
  // `fetch` refuses a URL with a password in it.
  if (url.username || url.password) headers.authorization = `Basic ${btoa(unescape(`${url.username}:${url.password}`))}`
  url.username = url.password = ''
  return async (method, params, signal, maxLength) => {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params })
    const response = await fetch(url, { method: 'POST', headers, body, signal })
    const text = await textOf(response, maxLength)
    return resultOf(parseOrNothing(text), `HTTP ${response.status} ${text.slice(0, 200)}`, {
      status: response.ok ? undefined : response.status,
      retryAfter: 1000 * Number(response.headers.get('retry-after')),
    })
  }
}

async function textOf(response: Response, maxLength: number): Promise<string> {
  const reader = response.body?.getReader()
  if (reader === undefined) return response.text()
  const chunks: Uint8Array[] = []
  let length = 0
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    chunks.push(chunk.value)
    length += chunk.value.length
    if (length > maxLength) throw Object.assign(new Error('the answer is too large'), { code: PAYLOAD_TOO_LARGE })
  }
  const bytes = new Uint8Array(length)
  for (const chunk of chunks.reverse()) {
    length -= chunk.length
    bytes.set(chunk, length)
  }
  return new TextDecoder().decode(bytes)
}

function resultOf(reply: Loose, fallback: string, http?: { status: number | undefined; retryAfter: number }): Loose {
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
