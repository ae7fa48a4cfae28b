// Signatures that Wasm has parsed, and the slots in which it keeps them.

import type { Hex } from '../base/types.js'
import { Flag, type Kind } from '../generated/protocol.js'
import { runtime } from '../wasm/instance.js'
import type { Runtime } from '../wasm/runtime.js'
import type { Table } from '../wasm/table.js'
import type { Tuple } from './parameters.js'

/** Past this many, Wasm forgets all its signatures and parses them again as they come. */
const MAX_LAYOUTS = 2048

/** The slot in which Wasm holds a parsed `signature;readings`. */
export function slotOf(wasm: Runtime, kind: Kind, layout: string): number {
  const known = wasm.layouts.get(layout)
  if (known !== undefined) return known
  if (wasm.layouts.size === MAX_LAYOUTS) wasm.layouts = new Map()
  const slot = wasm.layouts.size
  prepare(wasm, kind, layout, slot)
  wasm.layouts.set(layout, slot)
  return slot
}

/** The first character of `layout` only keeps the three kinds apart. */
function prepare(wasm: Runtime, kind: Kind, layout: string, slot: number): Runtime {
  wasm.loadText(layout.slice(1))
  return wasm.finish(wasm.start().prepare(wasm.length, Flag.HexOut, kind, slot))
}

/** How the `bytes` of one layout are read under some options. */
export interface Readings {
  /** The layout's key, with a letter for each `bytes`: a document, one with a schema, hex, or a guess. */
  key: string
  hasGuesses: boolean
  /** The one schema that Wasm applies as it reads. */
  table: Table | undefined
  /** With a codec, or with several schemas, each document comes out as bytes and is decoded afterwards. */
  isRaw: boolean
}

/** Values that Wasm can decode: a function's inputs or outputs, or an event's parameters. */
export class Layout {
  /** The key for `slotOf`, where every `bytes` is guessed at. */
  readonly key: string
  /** How it is read with no options. */
  readonly guessed: Readings
  /** How it was last read with options, which usually stay the same. */
  last: { types: unknown; names: unknown; readings: Readings } | undefined
  private slot = 0
  /** The table in which `slot` holds. */
  private table: Runtime['layouts'] | undefined

  constructor(
    readonly kind: Kind,
    signature: string,
    readonly tuple: Tuple,
  ) {
    this.key = `${kind}${signature};`
    this.guessed = { key: this.key, hasGuesses: tuple.bytes.length > 0, table: undefined, isRaw: false }
  }

  /** The slot of `key`. */
  slotIn(wasm: Runtime): number {
    if (this.table !== wasm.layouts) {
      this.slot = slotOf(wasm, this.kind, this.key)
      this.table = wasm.layouts
    }
    return this.slot
  }

  /** The selector or topic. */
  hash(): Hex {
    const wasm = runtime()
    return prepare(wasm, this.kind, this.key, wasm.layouts.size).outputAscii()
  }
}
