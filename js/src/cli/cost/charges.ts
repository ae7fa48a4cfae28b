// What chains charge for some calldata.

import { createHash } from 'node:crypto'
import { brotliCompressSync, constants } from 'node:zlib'
import { fastLzSize } from './fastlz.js'

const BASE_GAS = 21_000
/** A signed EIP-1559 transaction has about this many bytes before its data, and after it. They do not compress. */
const [HEAD, TAIL] = [45, 68]

/** The whole transaction, which is what a rollup compresses. */
export function asTransaction(calldata: Uint8Array): Uint8Array {
  const noise = createHash('shake256', { outputLength: HEAD + TAIL }).digest()
  return Buffer.concat([noise.subarray(0, HEAD), calldata, noise.subarray(HEAD)])
}

export function chargesFor(calldata: Uint8Array): Record<string, number> {
  // EIP-7623 counts a zero byte as one token, and any other as four.
  const tokens = calldata.reduce((sum, byte) => sum + (byte === 0 ? 1 : 4), 0)
  const transaction = asTransaction(calldata)
  const brotli = { params: { [constants.BROTLI_PARAM_QUALITY]: 1, [constants.BROTLI_PARAM_LGWIN]: 22 } }
  return {
    'Bytes of calldata': calldata.length,
    'Calldata gas': 4 * tokens,
    'Least gas of the transaction (EIP-7623)': BASE_GAS + 10 * tokens,
    // The formula of the Fjord upgrade.
    'Bytes that OP Stack bills': Math.round(Math.max(100, 0.8365 * fastLzSize(transaction) - 42.5856)),
    'Bytes that Arbitrum bills': brotliCompressSync(transaction, brotli).length,
  }
}
