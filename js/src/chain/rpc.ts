import { countOf } from '../base/checks.js'
import { BsonError } from '../base/error.js'
import type { Loose, Provider } from '../base/types.js'
import { type Diagnosis, diagnose, retryAfter, withoutSecrets } from './failures.js'
import { Gate } from './gate.js'
import { BATCH, type Call, type Send, transportOf } from './transport.js'
import { backOff, Waits } from './waits.js'

/** How to reach a node. */
export interface RpcOptions {
  /** An HTTP URL, or any EIP-1193 provider, such as a viem client or `window.ethereum`, or web3.js's. */
  provider: Provider | string
  /** Stops the work. */
  signal?: AbortSignal | undefined
  /** The most requests at once. It falls by itself under a rate limit. Default: 10. */
  concurrency?: number | undefined
  /**
   * How often one request is tried again, with waits that double up to 30 seconds. Default: 10, and no limit while
   * following a node that has answered.
   */
  retries?: number | undefined
  /** The first of those waits, in milliseconds. Default: 250. */
  retryDelay?: number | undefined
  /** Told of each failure that will be tried again, and of what else the work is waiting for. */
  onRetry?: ((error: BsonError) => void) | undefined
}

const TIMEOUT = 60_000
const LONGEST_RETRY_AFTER = 300_000
/** Beyond this, an answer is dropped for narrower ones. */
const LONGEST_ANSWER = 8 << 20
/** The limit for what cannot be narrowed. At 8 gas a byte, 500 million gas make logs of this much hex. */
const LONGEST_BLOCK = 128 << 20
/** How long a node may go on refusing or lagging, unless we follow it. */
export const PATIENCE = 30_000
const WAITS_BEFORE_NARROWING: Record<Diagnosis, number> = {
  tooWide: 0,
  noBlock: 0,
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

/** What the caller expects, and what it can do about a failure. */
export interface Handling {
  isWellFormed?: (result: Loose) => boolean
  canNarrow?: boolean
  isObsolete?: (() => Promise<boolean>) | undefined
  /** The node may not know the request, so a refusal is an answer: null. */
  isOptional?: boolean
}

/** Requests that outlast rate limits and dropped connections. */
export class Rpc {
  readonly waits: Waits
  readonly gate: Gate
  private readonly send: Send
  private readonly answered = new Set<string>()
  private readonly refusedSince = new Map<string, number>()
  private pausedUntil = 0
  private takesBatches: boolean

  constructor(
    private readonly options: RpcOptions,
    private readonly isFollowing: boolean,
  ) {
    this.send = transportOf(options?.provider)
    this.takesBatches = typeof options.provider === 'string'
    this.waits = new Waits(options.signal)
    this.gate = new Gate(Math.max(1, countOf('concurrency', options.concurrency ?? 10)))
  }

  async request(method: string, params: unknown[], handling: Handling = {}): Promise<Loose> {
    const { canNarrow = false, isObsolete, isOptional } = handling
    for (let attempt = 0; ; attempt++) {
      try {
        return await this.gate.pass(() => this.sendOnce(method, params, handling))
      } catch (cause) {
        this.waits.throwIfStopped()
        const diagnosis = diagnose(cause, canNarrow)
        if (diagnosis === 'noBlock' && method === 'eth_getBlockByNumber') return null
        const isPassing =
          diagnosis === 'rateLimit' || diagnosis === 'outage' || (diagnosis === 'lag' && method === BATCH)
        if (isOptional && (!isPassing || attempt >= WAITS_BEFORE_NARROWING[diagnosis])) return null
        if (canNarrow && attempt >= WAITS_BEFORE_NARROWING[diagnosis]) return TOO_WIDE
        if (!isPassing && (await isObsolete?.())) return OBSOLETE
        await this.waitOrGiveUp(method, cause, diagnosis, attempt)
      }
    }
  }

  /** The answers to one HTTP request, which a load balancer hands to one node. Nothing if that cannot be had. */
  async batch(calls: Call[]): Promise<Loose[] | undefined> {
    if (!this.takesBatches) return undefined
    const answers = await this.request(BATCH, calls, { isOptional: true, isWellFormed: Array.isArray })
    this.takesBatches = this.answered.has(BATCH)
    return answers ?? undefined
  }

  report(error: BsonError): void {
    this.options.onRetry?.(error)
  }

  private async sendOnce(method: string, params: unknown[], { canNarrow, isWellFormed }: Handling): Promise<Loose> {
    if (this.pausedUntil > Date.now()) await this.waits.sleep(this.pausedUntil - Date.now())
    const maxLength = canNarrow ? LONGEST_ANSWER : LONGEST_BLOCK
    const result = await this.waits.within(TIMEOUT, (signal) => this.send(method, params, signal, maxLength))
    // The code makes this a refusal, and not an outage.
    if (isWellFormed?.(result) === false)
      throw Object.assign(new Error(`the answer is ${result === null ? 'null' : 'malformed'}`), { code: 0 })
    this.answered.add(method)
    this.refusedSince.delete(method)
    this.gate.widen()
    return result
  }

  private async waitOrGiveUp(method: string, failure: unknown, diagnosis: Diagnosis, attempt: number): Promise<void> {
    const isEndless = this.isFollowing && this.answered.size > 0
    const { retries = isEndless ? Infinity : 10, retryDelay = 250 } = this.options
    const cause = withoutSecrets(failure, this.options.provider)
    const error = new BsonError('RpcFailed', `${method} failed: ${cause.message}`, { cause })
    // What has worked before will work again. What never has may be a wrong option.
    const isTimed =
      diagnosis === 'refusal' || diagnosis === 'noBlock'
        ? !(isEndless && this.answered.has(method))
        : diagnosis === 'lag' && !isEndless
    const patience = isTimed ? this.patienceLeft(method) : Infinity
    if (diagnosis === 'hopeless' || attempt >= retries || patience <= 0) throw error
    this.report(error)
    const askedFor = Math.min(retryAfter(failure), LONGEST_RETRY_AFTER)
    const wait = Math.min(Math.max(backOff(retryDelay, attempt), askedFor), patience)
    // A refusal in unknown words may be a rate limit too.
    if (diagnosis === 'rateLimit' || diagnosis === 'refusal') this.gate.narrow()
    if (diagnosis === 'rateLimit') this.pausedUntil = Math.max(this.pausedUntil, Date.now() + wait)
    await this.waits.sleep(wait)
  }

  /** The clock runs on while the range narrows, so that what nothing helps ends in time. */
  private patienceLeft(method: string): number {
    const since = this.refusedSince.get(method) ?? Date.now()
    this.refusedSince.set(method, since)
    return since + PATIENCE - Date.now()
  }
}
