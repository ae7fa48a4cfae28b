import { BsonError } from '../base/error.js'
import type { Loose, Provider } from '../base/types.js'
import { type Diagnosis, describe, diagnose } from './failures.js'

/** How to reach a node. */
export interface RpcOptions {
  /** An HTTP URL, or any EIP-1193 provider, such as a viem client or `window.ethereum`. */
  provider: Provider | string
  /** Stops the work. */
  signal?: AbortSignal | undefined
  /** How often one request is tried again, with waits that double up to 30 seconds. Default: 10. */
  retries?: number | undefined
  /** The first of those waits, in milliseconds. Default: 250. */
  retryDelay?: number | undefined
  /** Told of each failure that will be tried again. */
  onRetry?: ((error: BsonError) => void) | undefined
}

const TIMEOUT = 60_000
const LONGEST_WAIT = 30_000
/** How long a node may go on refusing, in words that we do not know. */
const PATIENCE = 30_000
const WAITS_BEFORE_NARROWING: Record<Diagnosis, number> = {
  tooWide: 0,
  refusal: 1,
  outage: 2,
  lag: 4,
  rateLimit: 6,
  hopeless: Infinity,
}

/** Returned in place of a result when the node wants a narrower range. */
export const TOO_WIDE: unique symbol = /* @__PURE__ */ Symbol('too wide')

/** Returned in place of a result when a reorg has made the request pointless. */
export const OBSOLETE: unique symbol = /* @__PURE__ */ Symbol('obsolete')

/** What the caller can do about a failure. */
interface Fallbacks {
  canNarrow?: boolean
  isObsolete?: () => Promise<boolean>
}

type Send = (method: string, params: unknown[], signal: AbortSignal) => Promise<Loose>

/** Requests that outlast rate limits and dropped connections. */
export class Rpc {
  private readonly send: Send
  private readonly refusedSince = new Map<string, number>()

  constructor(private readonly options: RpcOptions) {
    const provider = options?.provider
    if (typeof provider === 'string') this.send = overHttp(provider)
    else if (typeof provider?.request === 'function')
      this.send = (method, params) => provider.request({ method, params })
    else throw new BsonError('InvalidOption', 'provider must be an HTTP URL or an EIP-1193 provider')
  }

  async request(method: string, params: unknown[], { canNarrow = false, isObsolete }: Fallbacks = {}): Promise<Loose> {
    const { retries = 10, retryDelay = 250, signal } = this.options
    for (let attempt = 0; ; attempt++) {
      try {
        const result = await this.sendOnce(method, params)
        this.refusedSince.delete(method)
        return result
      } catch (cause) {
        if (signal?.aborted) throw aborted(signal)
        const diagnosis = diagnose(cause, canNarrow)
        if (canNarrow && attempt >= WAITS_BEFORE_NARROWING[diagnosis]) return TOO_WIDE
        if (diagnosis !== 'rateLimit' && diagnosis !== 'outage' && (await isObsolete?.())) return OBSOLETE
        const error = new BsonError('RpcFailed', `${method} failed: ${describe(cause)}`, { cause })
        const patience = diagnosis === 'refusal' ? this.patienceLeft(method) : Infinity
        if (diagnosis === 'hopeless' || attempt >= retries || patience <= 0) throw error
        this.options.onRetry?.(error)
        // The random part keeps several workers from returning together.
        const backOff = Math.min(retryDelay * 2 ** attempt, LONGEST_WAIT) * (1 - Math.random() / 4)
        const askedFor = Math.min((cause as Loose)?.retryAfter || 0, 10 * LONGEST_WAIT)
        await this.wait(Math.min(Math.max(backOff, askedFor), patience))
      }
    }
  }

  /** The clock runs on while the range narrows, so that what nothing helps ends in time. */
  private patienceLeft(method: string): number {
    const since = this.refusedSince.get(method) ?? Date.now()
    this.refusedSince.set(method, since)
    return since + PATIENCE - Date.now()
  }

  /** Waits, unless the signal comes first. */
  wait(millis: number): Promise<void> {
    return this.race(
      millis,
      () => new Promise(() => {}),
      (resolve) => resolve(undefined),
    )
  }

  private sendOnce(method: string, params: unknown[]): Promise<Loose> {
    return this.race(
      TIMEOUT,
      (signal) => this.send(method, params, signal),
      (_, reject) => reject(new Error('the request timed out')),
    )
  }

  /** A provider cannot be cancelled, so it is raced against the signal and the clock. */
  private async race<T>(
    millis: number,
    work: (signal: AbortSignal) => Promise<T>,
    onTime: (resolve: (value: T) => void, reject: (error: Error) => void) => void,
  ): Promise<T> {
    const { signal } = this.options
    if (signal?.aborted) throw aborted(signal)
    const done = new AbortController()
    try {
      return await new Promise<T>((resolve, reject) => {
        const timer = setTimeout(onTime, millis, resolve, reject)
        const onAbort = (): void => reject(aborted(signal as AbortSignal))
        signal?.addEventListener('abort', onAbort)
        done.signal.addEventListener('abort', () => {
          clearTimeout(timer)
          signal?.removeEventListener('abort', onAbort)
        })
        Promise.resolve(work(done.signal)).then(resolve, reject)
      })
    } finally {
      done.abort()
    }
  }
}

function aborted(signal: AbortSignal): BsonError {
  return new BsonError('Aborted', 'the signal stopped the work', { cause: signal.reason })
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
  return async (method, params, signal) => {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params })
    const response = await fetch(url, { method: 'POST', headers, body, signal })
    const text = await response.text()
    const reply = parseOrNothing(text)
    // Nethermind ends a long answer early, as valid JSON, and says so only here.
    const streamStatus = reply?._streamStatus ?? 'complete'
    if (streamStatus !== 'complete')
      throw Object.assign(new Error(`the answer is incomplete: ${streamStatus}`), { code: 413 })
    if (response.ok && reply?.result !== undefined && !reply.error) return reply.result
    throw Object.assign(new Error(reply?.error?.message ?? `HTTP ${response.status} ${text.slice(0, 200)}`), {
      code: reply?.error?.code,
      data: reply?.error?.data,
      status: response.ok ? undefined : response.status,
      retryAfter: 1000 * Number(response.headers.get('retry-after')),
    })
  }
}

function parseOrNothing(text: string): Loose {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}
