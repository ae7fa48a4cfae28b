// What a failed request calls for. Waiting and narrowing are both tried, whatever the node says: known words only
// decide which comes first. See docs/events.md.

import type { Loose } from '../base/types.js'

/** An `outage` is no answer from the node itself, and a `refusal` is one in words that we do not know. */
export type Diagnosis = 'rateLimit' | 'lag' | 'tooWide' | 'outage' | 'refusal' | 'hopeless'

const RATE_LIMIT =
  /rate.?limit|too many requests|request (rate|count|limit)|per second|\/second|compute units|capacity|quota|credits/i
const LAG = /(header|block( \d+)?) not found|unknown block|beyond (the )?(current )?head|out ?of ?range|last accepted/i
const PASSING = /temporar|try again|unavailable|busy|time(d )?out/i
const TOO_WIDE =
  /range|too (large|big|wide|many)|more than \d|response size|size limit|string (longer|length)|max(imum)? (results|logs|blocks)|limited to|(length|exceeds) limit|time(d )?out/i

const LIMIT_EXCEEDED = -32005
/** No such method, pruned history, and a wrong key. */
const HOPELESS = [-32601, 4444, 401]
/** An internal error, viem's unknown one, a time-out, and EIP-1193's two for a lost connection. */
const OUTAGES = [-32603, -1, 408, 4900, 4901]

export function diagnose(error: unknown, canNarrow: boolean): Diagnosis {
  const layers = unwrap(error)
  const text = layers.map(wordsOf).join(' ')
  const codes = layers.flatMap((layer) => [layer.status, layer.code]).filter((code) => typeof code === 'number')
  if (codes.includes(429) || RATE_LIMIT.test(text)) return 'rateLimit'
  if (codes.some((code) => HOPELESS.includes(code))) return 'hopeless'
  if (LAG.test(text)) return 'lag'
  if (canNarrow && (codes.includes(413) || codes.includes(LIMIT_EXCEEDED) || TOO_WIDE.test(text))) return 'tooWide'
  const isOutage = (code: number): boolean => (code >= 500 && code < 600) || OUTAGES.includes(code)
  // With no code at all, the request never got an answer.
  return codes.length === 0 || codes.some(isOutage) || PASSING.test(text) ? 'outage' : 'refusal'
}

/** Some nodes put the cause in `data`. A URL says nothing of the cause, and often holds a key. */
function wordsOf(layer: Loose): string {
  const data = typeof layer?.data === 'object' ? Object.values(layer.data ?? {}) : [layer?.data]
  const sentences = data.filter((value) => typeof value === 'string' && value.includes(' '))
  return [layer?.details ?? layer?.message ?? layer, ...sentences].join(': ').replace(/\w+:\/\/\S+/g, '<url>')
}

/** The node's own words. */
export function describe(error: unknown): string {
  return wordsOf(unwrap(error).at(-1) ?? error).slice(0, 300)
}

/** viem, ethers and web3.js each wrap the node's error in their own. */
function unwrap(error: Loose): Loose[] {
  const layers: Loose[] = []
  for (let layer = error; typeof layer === 'object' && layer !== null && layers.length < 8; ) {
    layers.push(layer)
    layer = layer.cause ?? layer.error ?? layer.info?.error ?? layer.innerError
  }
  return layers
}
