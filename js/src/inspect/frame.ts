// What the first bytes of a document look like.

export const LENGTH_SIZE = 4
/** A length and a terminator. */
export const SMALLEST = 5

export function declaredLength(bytes: Uint8Array, at = 0): number {
  const byte = (index: number): number => bytes[at + index] ?? 0
  return (byte(0) | (byte(1) << 8) | (byte(2) << 16) | (byte(3) << 24)) >>> 0
}

export function isBsonType(byte = 0): boolean {
  return (byte >= 0x01 && byte <= 0x13) || byte === 0x7f || byte === 0xff
}

/** A copy that declares its real length. */
export function withTrueLength(bytes: Uint8Array): Uint8Array {
  const copy = Uint8Array.from(bytes)
  if (copy.length >= LENGTH_SIZE) new DataView(copy.buffer).setUint32(0, copy.length, true)
  return copy
}
