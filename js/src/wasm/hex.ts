import type { Data, Hex } from '../base/types.js'
import { Flag } from '../generated/protocol.js'
import { runtime } from './instance.js'
import type { Runtime } from './runtime.js'

export function toHex(data: Data): Hex {
  return convert(data, Flag.HexOut).outputAscii()
}

export function toBytes(data: Data): Uint8Array {
  return convert(data, Flag.None).outputBytes()
}

function convert(data: Data, flags: Flag): Runtime {
  const wasm = runtime()
  wasm.load(data)
  return wasm.finish(wasm.start().convert(wasm.length, wasm.flags | flags))
}
