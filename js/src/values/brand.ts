import type { Tag } from '../generated/protocol.js'

/** Holds a value class's tag. A registered symbol, so that every copy of this package knows the others' values. */
export const TAG: unique symbol = /* @__PURE__ */ Symbol.for('evm-bson.tag')

/** Passed to a constructor with input that Wasm has already checked. */
export const CHECKED: unique symbol = /* @__PURE__ */ Symbol('checked')

export const INSPECT: unique symbol = /* @__PURE__ */ Symbol.for('nodejs.util.inspect.custom')

export function tagOf(value: unknown): Tag | undefined {
  return (value as { [TAG]?: Tag } | null | undefined)?.[TAG]
}

/** Lower-case digits, with no prefix. It calls no Wasm, so it is safe while a tape is open. */
export function digitsOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('')
}
