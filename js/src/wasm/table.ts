// Schemas that Wasm has checked, and the slots in which it keeps them.

import type { Key } from '../base/assign-field.js'
import { typedModule } from '../generated/modules.js'
import { Flag, Limit } from '../generated/protocol.js'
import type { Needs } from './instance.js'
import type { Runtime } from './runtime.js'

/** Stands for no schema where a call takes a slot. */
export const NO_TABLE = -1
/** Past this many names and functions, Wasm forgets all its tables and checks them again as they come. */
const MOST_KEYS = 1 << 16

/** Makes what only JavaScript can: an instance of a class, a codec's value, or a default that is a function. */
export interface Hook extends Key {
  run(value: unknown): unknown
}

export const SCHEMAS: Needs = { module: typedModule }

export class Table implements Needs {
  readonly module: Needs['module'] = typedModule
  private slot = 0
  /** The set of tables in which `slot` holds. */
  private owner: Runtime['tables'] | undefined

  /** `types` is their description as BSON, which numbers each property and hook by its place in `keys`. */
  constructor(
    private readonly types: Uint8Array,
    private readonly keys: readonly (Key | Hook)[],
  ) {}

  /** It may use the input, so ask before loading that. `isFirst` says that the coming call holds no other slot yet. */
  slotIn(wasm: Runtime, isFirst = true): number {
    if (this.owner === wasm.tables) return this.slot
    if (isFirst && wasm.keys.length > MOST_KEYS) {
      wasm.keys.length = Limit.NameSlots
      wasm.tables = { count: 0 }
    }
    wasm.load(this.types)
    wasm.finish(wasm.start().prepare_table(wasm.length, Flag.None, wasm.tables.count, wasm.keys.length))
    for (const key of this.keys) wasm.keys.push(key)
    this.owner = wasm.tables
    this.slot = wasm.tables.count++
    return this.slot
  }
}
