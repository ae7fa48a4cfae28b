/** `0x` and hex digits. */
export type Hex = `0x${string}`

/** Bytes, as such or as `0x` hex. */
export type Data = Uint8Array | string

/** A value whose type only the caller knows. Decode with a schema to have it checked. */
// biome-ignore lint/suspicious/noExplicitAny: `unknown` would need a cast at every field of every document.
export type Loose = any

/** A decoded document. */
export interface Document {
  [name: string]: Loose
}

/** The part of EIP-1193 that this package uses. */
export interface Provider {
  request(request: { method: Loose; params?: Loose }): Promise<Loose>
}

/** Unlike `instanceof`, this also knows a `Uint8Array` from another realm, such as Jest's. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array'
}

export function isData(value: unknown): value is Data {
  return typeof value === 'string' || isBytes(value)
}

/** An object literal or an object with no prototype, from any realm. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false
  const prototype = Object.getPrototypeOf(value)
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null
}

/** An object whose properties are all that it holds, unlike an array, a promise, a `FormData` or a `Date`. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (isPlainObject(value)) return true
  const isOrdinary = Object.prototype.toString.call(value) === '[object Object]'
  return isOrdinary && typeof (value as Partial<PromiseLike<unknown>>).then !== 'function'
}

export function isMap(value: unknown): value is Map<unknown, unknown> {
  return value instanceof Map || Object.prototype.toString.call(value) === '[object Map]'
}

export function isDate(value: unknown): value is Date {
  return value instanceof Date || Object.prototype.toString.call(value) === '[object Date]'
}

/** The fields of a `Map` or of an object. */
export function entriesOf(value: object): [string, unknown][] {
  return isMap(value) ? ([...value] as [string, unknown][]) : Object.entries(value)
}

/** Whether assigning this name could do something else: set the prototype, or fail where that is frozen. */
export function isInherited(name: string): boolean {
  return name in Object.prototype
}

export function setField(target: Record<string, unknown>, name: string, value: unknown): void {
  if (isInherited(name)) defineField(target, name, value)
  else target[name] = value
}

export function defineField(target: object, name: string, value: unknown): void {
  Object.defineProperty(target, name, { value, enumerable: true, writable: true, configurable: true })
}
