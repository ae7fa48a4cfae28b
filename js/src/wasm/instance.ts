// Wasm comes in two builds, each with an instance of its own. A bundle that needs only documents, ABI data and schemas
// drops the full one, which is three times the size.

import { BsonError } from '../base/error.js'
import { checkNoMore, invalidOption } from '../base/options.js'
import { fullModule, leanModule } from '../generated/modules.js'
import { fromHex } from './memory.js'
import { Runtime } from './runtime.js'

let lean: Runtime | undefined
let full: Runtime | undefined

/** The instance for documents, ABI data and schemas. */
export function runtime(): Runtime {
  if (lean === undefined || lean.isBusy) lean = instantiate(lean?.module ?? leanModule)
  return lean
}

/** The instance for Extended JSON, typed data, the engine and the envelope. */
export function fullRuntime(): Runtime {
  if (full === undefined || full.isBusy) full = instantiate(full?.module ?? fullModule)
  return full
}

/**
 * Uses a compiled `evm-bson/evm-bson.wasm`, for hosts that forbid compiling Wasm from bytes. Elsewhere the
 * package needs no set-up.
 */
export function init(module: WebAssembly.Module, ...rest: never[]): void {
  checkNoMore(rest)
  if (typeof module === 'function') throw invalidOption('init takes a compiled WebAssembly.Module')
  lean = full = instantiate(module)
}

function instantiate(source: WebAssembly.Module | (() => string)): Runtime {
  try {
    return new Runtime(
      typeof source === 'function' ? new WebAssembly.Module(fromHex(source()) as BufferSource) : source,
    )
  } catch (cause) {
    const advice = "allow 'wasm-unsafe-eval', or pass a compiled evm-bson/evm-bson.wasm to init()"
    throw new BsonError('WasmUnavailable', `Wasm could not start: ${advice}`, { cause })
  }
}
