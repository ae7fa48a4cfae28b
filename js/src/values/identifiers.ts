import { checkString } from '../base/checks.js'
import { BsonError, choose } from '../base/error.js'
import { type Hex, isBytes } from '../base/types.js'
import { Flag, Subtype, Tag } from '../generated/protocol.js'
import { toBytes } from '../wasm/hex.js'
import { runtime } from '../wasm/instance.js'
import { CHECKED, digitsOf, INSPECT, TAG } from './brand.js'
import { binaryForDriver, forDriver } from './driver.js'
import { Value } from './value.js'

/** What the identifiers share: each is known by its text. */
abstract class Identifier<Text extends string> extends Value {
  /** The usual spelling. */
  declare readonly text: Text

  constructor(text: Text) {
    super()
    this.text = text
  }

  /** Its bytes, in written order. */
  toBytes(): Uint8Array {
    return toBytes(`0x${this.text.replace(/^0x|-/g, '')}`)
  }

  /** Whether `other` is the same, as a value or as text in any case. */
  equals(other: this | string): boolean {
    return this.text.toLowerCase() === String(other).toLowerCase()
  }

  /** The usual spelling. */
  override toString(): Text {
    return this.text
  }

  /** The usual spelling. */
  override toJSON(): Text {
    return this.text
  }

  /** @internal */
  override [INSPECT](): string {
    return `${this.constructor.name}('${this.text}')`
  }
}

/** An EVM address. It prints with its EIP-55 checksum, and text in mixed case must have a right one. */
export class Address extends Identifier<Hex> {
  declare private readonly address: never

  constructor(value: string | Uint8Array)
  /** @internal */
  constructor(value: string, checked: typeof CHECKED)
  constructor(value: string | Uint8Array, checked?: typeof CHECKED) {
    super(checked === CHECKED ? (value as Hex) : checksum(isBytes(value) ? `0x${digitsOf(value)}` : value))
  }

  /** @internal */
  toBSON(): object {
    return binaryForDriver(Subtype.Address, this.toBytes())
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.Address
  }
}

function checksum(text: string): Hex {
  const wasm = runtime()
  wasm.loadShortText(text)
  return wasm.finish(wasm.start().checksum_address(wasm.length, Flag.None)).outputAscii()
}

/** MongoDB's 12-byte identifier, from 24 hex digits or its bytes. */
export class ObjectId extends Identifier<string> {
  declare private readonly objectId: never

  constructor(value: string | Uint8Array) {
    const digits = isBytes(value) ? digitsOf(value) : checkString(value).toLowerCase()
    if (!/^[0-9a-f]{24}$/.test(digits)) throw new BsonError('InvalidHex', 'an ObjectId is 24 hex digits')
    super(digits)
  }

  /** The same as `toString`, under the name that npm `bson` uses. */
  toHexString(): string {
    return this.text
  }

  /** @internal */
  toBSON(): object {
    const serializeInto = (target: Uint8Array, index: number): number => {
      target.set(this.toBytes(), index)
      return 12
    }
    return forDriver('ObjectId', { serializeInto })
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.ObjectId
  }
}

/** A UUID, from its text, with or without hyphens, or from its 16 bytes. */
export class UUID extends Identifier<string> {
  declare private readonly uuid: never

  constructor(value: string | Uint8Array) {
    const text = isBytes(value) ? digitsOf(value) : checkString(value).toLowerCase()
    const groups = /^([0-9a-f]{8})(-?)([0-9a-f]{4})\2([0-9a-f]{4})\2([0-9a-f]{4})\2([0-9a-f]{12})$/.exec(text)
    if (!groups) throw new BsonError('InvalidHex', 'a UUID is 32 hex digits, as 8-4-4-4-12')
    super([groups[1], ...groups.slice(3)].join('-'))
  }

  /** @internal */
  toBSON(): object {
    return binaryForDriver(Subtype.Uuid, this.toBytes())
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.Uuid
  }
}

/** How a UUID is stored: as subtype 4, or as subtype 3 in the byte order of an old driver. */
export type UuidRepresentation = 'standard' | 'javaLegacy' | 'csharpLegacy' | 'pythonLegacy'

const BYTE_ORDERS = [undefined, '76543210fedcba98', '3210547689abcdef', '0123456789abcdef']

/** Where each stored byte comes from, as hex digits; `undefined` for the standard. Each order is its own inverse. */
export function legacyOrder(representation: UuidRepresentation | undefined): string | undefined {
  if (representation === undefined) return undefined
  return BYTE_ORDERS[choose('uuid', representation, ['standard', 'javaLegacy', 'csharpLegacy', 'pythonLegacy'])]
}

export function reorder(bytes: Uint8Array, order: string): Uint8Array {
  return Uint8Array.from(order, (digit) => bytes[Number.parseInt(digit, 16)] as number)
}
