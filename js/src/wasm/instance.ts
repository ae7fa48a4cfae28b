// The library's Wasm comes in three sizes, each of which does all that the smaller ones do: documents and ABI data;
// schemas; and the rest. A bundle holds only those that its code can ask for.

import { BsonError } from '../base/error.js'
import { checkNoMore, invalidOption } from '../base/options.js'
import { fullModule, leanModule } from '../generated/modules.js'
import { fromHex } from './memory.js'
import { Runtime } from './runtime.js'

/** What a call needs beyond documents and ABI data. */
export interface Needs {
  /** The hex of a module that can do it. */
  readonly module: () => string
}

let main: Runtime | undefined
let full: Runtime | undefined

/** The instance for documents, ABI data and schemas. It grows once, at the first call that has `needs`. */
export function runtime(needs?: Needs): Runtime {
  if (main === undefined || (needs !== undefined && !main.hasSchemas)) main = instantiate(needs?.module ?? leanModule)
  else if (main.isBusy) main = instantiate(main.module)
  return main
}

/** The instance for Extended JSON, the engine and the envelope. */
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
  main = full = instantiate(module)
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
