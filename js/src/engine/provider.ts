import { BsonError } from '../base/error.js'
import { checkOptions } from '../base/options.js'
import type { Hex, Loose, Provider } from '../base/types.js'
import { callEngine, ENGINE_RULES, type EngineOptions, type EngineResult } from './call.js'

/** What `engineProvider` returns. It has no events to send. */
export interface EngineProvider extends Provider {
  on(event: string, listener: Loose): EngineProvider
  removeListener(event: string, listener: Loose): EngineProvider
}

/**
 * An EIP-1193 provider that answers `eth_call`, to any address, from Wasm. Its errors carry the numeric codes
 * of EIP-1193, as clients expect. `chainId` defaults to 31337.
 */
export function engineProvider(options: EngineOptions & { chainId?: number | undefined } = {}): EngineProvider {
  checkOptions(options, { ...ENGINE_RULES, chainId: { expected: 'a whole number', accepts: Number.isSafeInteger } })
  const provider: EngineProvider = {
    on: () => provider,
    removeListener: () => provider,
    async request({ method, params }) {
      const chainId = options.chainId ?? 31337
      if (method === 'eth_call') return answerCall(params ?? [], options)
      if (method === 'eth_chainId') return `0x${chainId.toString(16)}`
      if (method === 'net_version') return `${chainId}`
      if (method === 'eth_blockNumber') return `0x${(options.blockNumber ?? 0).toString(16)}`
      if (method === 'eth_accounts') return []
      throw rpcError(4200, `the engine's provider does not support ${method}`)
    },
  }
  return provider
}

function answerCall([call, , , overrides]: Loose[], options: EngineOptions): Hex {
  let result: EngineResult<Hex>
  try {
    result = callEngine(String(call.input ?? call.data ?? '0x'), {
      blockNumber: BigInt(overrides?.number ?? options.blockNumber ?? 0),
      blockTimestamp: BigInt(overrides?.time ?? options.blockTimestamp ?? 0),
    })
    // No function of the engine is payable.
    if (BigInt(call.value ?? 0) !== 0n) result = { success: false, data: '0x' }
  } catch (error) {
    throw rpcError(-32602, error instanceof BsonError ? error.message : 'the parameters of eth_call are malformed')
  }
  if (result.success) return result.data
  throw Object.assign(rpcError(3, 'execution reverted'), { data: result.data })
}

function rpcError(code: number, message: string): Error {
  return Object.assign(new Error(message), { code })
}
