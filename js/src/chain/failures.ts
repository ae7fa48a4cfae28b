// What a failed request calls for. Nodes share no codes for this, so their words count too; see docs/events.md.

import type { Loose } from '../base/types.js'

/** `catchUp` is a wait for a block that the node does not have, which a reorg may also have removed. */
type Remedy = 'wait' | 'catchUp' | 'narrow' | 'none'

const RATE_LIMIT =
  /rate.?limit|too many requests|request (rate|count|limit)|per second|\/second|compute units|capacity|quota|credits/i
const NOT_THERE_YET = /header not found|unknown block|beyond (the )?(current )?head|out ?of ?range/i
const PASSING = /temporar|try again|unavailable|busy/i
const TOO_WIDE =
  /range|too (large|big|wide|many)|more than \d|response size|max(imum)? (results|logs|blocks)|limited to|length limit|time(d )?out/i
const GONE = /prun|archive/i

const LIMIT_EXCEEDED = -32005
const INTERNAL_ERROR = -32603
const DISCONNECTED = [4900, 4901]

export function remedyFor(error: unknown, canNarrow: boolean): Remedy {
  const layers = unwrap(error)
  const text = layers.map((layer) => layer.details ?? layer.message).join(' ')
  const codes = layers.flatMap((layer) => [layer.status, layer.code]).filter((code) => typeof code === 'number')
  if (codes.includes(429) || RATE_LIMIT.test(text)) return 'wait'
  if (GONE.test(text)) return 'none'
  if (NOT_THERE_YET.test(text)) return 'catchUp'
  if (canNarrow && (codes.includes(413) || codes.includes(LIMIT_EXCEEDED) || TOO_WIDE.test(text))) return 'narrow'
  const isPassing = (code: number): boolean =>
    code === 408 || (code >= 500 && code < 600) || [LIMIT_EXCEEDED, INTERNAL_ERROR, -1, ...DISCONNECTED].includes(code)
  // With no code at all, the request never got an answer.
  return codes.length === 0 || codes.some(isPassing) || PASSING.test(text) || /time(d )?out/i.test(text)
    ? 'wait'
    : 'none'
}

/** The node's own words. A client's wrapper may quote the URL, which often holds a key. */
export function describe(error: unknown): string {
  const innermost = unwrap(error).at(-1)
  return String(innermost?.details ?? innermost?.message ?? error)
    .replace(/\w+:\/\/\S+/g, '<url>')
    .slice(0, 300)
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
