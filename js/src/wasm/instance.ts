// Wasm comes in two builds. A bundle that only encodes and decodes drops the full one, which is twice the size.

import { BsonError } from '../base/error.js'
import { fullModule, leanModule } from '../generated/modules.js'
import { fromBase64 } from './memory.js'
import { Runtime } from './runtime.js'

let current: Runtime | undefined

/** The instance, for documents and ABI data. */
export function runtime(): Runtime {
  if (current === undefined) current = instantiate(() => compile(leanModule()), false)
  else if (current.isBusy) current = new Runtime(current.module, current.isFull)
  return current
}

/** The instance, for Extended JSON, the engine and the envelope too. */
export function fullRuntime(): Runtime {
  if (!current?.isFull) current = instantiate(() => compile(fullModule()), true)
  return runtime()
}

/**
 * Uses a compiled `evm-bson/evm-bson.wasm`, for hosts that forbid compiling Wasm from bytes. Elsewhere the
 * package needs no set-up.
 */
export function init(module: WebAssembly.Module): void {
  current = instantiate(() => module, true)
}

function compile(base64: string): WebAssembly.Module {
  return new WebAssembly.Module(fromBase64(base64) as BufferSource)
}

function instantiate(module: () => WebAssembly.Module, isFull: boolean): Runtime {
  try {
    return new Runtime(module(), isFull)
  } catch (cause) {
    const advice = "allow 'wasm-unsafe-eval', or pass a compiled evm-bson/evm-bson.wasm to init()"
    throw new BsonError('WasmUnavailable', `Wasm could not start: ${advice}`, { cause })
  }
}
