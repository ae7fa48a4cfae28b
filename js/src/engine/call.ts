import { unsigned } from '../base/checks.js'
import { checkOptions, LATER, type Rules } from '../base/options.js'
import type { Data, Hex } from '../base/types.js'
import { Flag } from '../generated/protocol.js'
import { fullRuntime } from '../wasm/instance.js'
import { tape } from '../wasm/tape-reader.js'

/** The block that the engine runs in. Only `wrapForTransmit` reads it. Both default to zero. */
export interface EngineOptions {
  blockNumber?: bigint | number | undefined
  /** In seconds. */
  blockTimestamp?: bigint | number | undefined
}

export const ENGINE_RULES: Rules = { blockNumber: LATER, blockTimestamp: LATER }

/** Return data, or revert data if `success` is false. */
export interface EngineResult<T> {
  success: boolean
  data: T
}

/** Answers calldata exactly as the `BsonEngine` contract would. Hex in gives hex out. */
export function callEngine(calldata: string, options?: EngineOptions): EngineResult<Hex>
export function callEngine(calldata: Uint8Array, options?: EngineOptions): EngineResult<Uint8Array>
export function callEngine(calldata: Data, options?: EngineOptions): EngineResult<Data> {
  checkOptions(options, ENGINE_RULES)
  const number = unsigned('blockNumber', options?.blockNumber ?? 0, 64)
  const timestamp = unsigned('blockTimestamp', options?.blockTimestamp ?? 0, 64)
  const isHex = typeof calldata === 'string'
  const wasm = fullRuntime()
  wasm.load(calldata)
  wasm.finish(wasm.start().call_engine(wasm.length, wasm.flags | (isHex ? Flag.HexOut : 0), number, timestamp))
  return { success: tape.open(wasm).int32() === 1, data: isHex ? wasm.outputAscii() : wasm.outputBytes() }
}
