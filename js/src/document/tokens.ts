import { entriesOf, isBytes, isDate } from '../base/types.js'
import { Tag } from '../generated/protocol.js'
import { tagOf } from '../values/brand.js'
import type { Runtime } from '../wasm/runtime.js'
import { tape } from '../wasm/tape-reader.js'
import type { BsonType } from './codec.js'
import { Decoder } from './decoder.js'
import type { DecodeOptions } from './options.js'

/** One value of the tape. A container's children follow it, up to the token at `end`. */
export interface Token {
  type: BsonType
  name: string
  /** As a lossless `decode` gives it; nothing for a document or an array. */
  value: unknown
  end: number
}

export const BSON_TYPES: Readonly<Record<number, BsonType>> = {
  [Tag.Double]: 'double',
  [Tag.String]: 'string',
  [Tag.Document]: 'document',
  [Tag.Array]: 'array',
  [Tag.Binary]: 'binary',
  [Tag.Undefined]: 'undefined',
  [Tag.ObjectId]: 'objectId',
  [Tag.Boolean]: 'boolean',
  [Tag.DateTime]: 'datetime',
  [Tag.FarDateTime]: 'datetime',
  [Tag.Null]: 'null',
  [Tag.Regex]: 'regex',
  [Tag.DbPointer]: 'dbPointer',
  [Tag.Code]: 'code',
  [Tag.Symbol]: 'symbol',
  [Tag.CodeWithScope]: 'codeWithScope',
  [Tag.Int32]: 'int32',
  [Tag.Timestamp]: 'timestamp',
  [Tag.Int64]: 'int64',
  [Tag.Decimal128]: 'decimal128',
  [Tag.Uint256]: 'uint256',
  [Tag.Int256]: 'int256',
  [Tag.Address]: 'address',
  [Tag.MaxKey]: 'maxKey',
  [Tag.MinKey]: 'minKey',
}

/** Takes the tape out of Wasm memory, where a codec that calls the library again would overwrite it. */
export function readTokens(wasm: Runtime, { uuid }: DecodeOptions): Token[] {
  const decoder = new Decoder({ lossless: true, uuid })
  const tokens: Token[] = []
  const read = (head: number, name: string): void => {
    const token: Token = { type: BSON_TYPES[head & 0xff] as BsonType, name, value: undefined, end: 0 }
    tokens.push(token)
    if (token.type === 'document' || token.type === 'array') {
      for (let index = 0, count = tape.int32(); index < count; index++) {
        const child = tape.int32()
        read(child, token.type === 'array' ? `${index}` : tape.key(child).text)
      }
    } else token.value = decoder.value(tape, head)
    token.end = tokens.length
  }
  read(tape.open(wasm).int32(), '')
  return tape.close(tokens)
}

/** The tokens of a value that is already decoded. It has the types that encoding it again would give. */
export function tokensOf(value: unknown, name = '', tokens: Token[] = []): Token[] {
  const token: Token = { type: typeOf(value), name, value, end: 0 }
  tokens.push(token)
  if (token.type === 'document' || token.type === 'array') {
    for (const [key, child] of entriesOf(value as object)) tokensOf(child, key, tokens)
  }
  token.end = tokens.length
  return tokens
}

function typeOf(value: unknown): BsonType {
  if (typeof value === 'string') return 'string'
  if (typeof value === 'boolean') return 'boolean'
  if (typeof value === 'number') return Object.is(value | 0, value) ? 'int32' : 'double'
  if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value ? 'int64' : value < 0n ? 'int256' : 'uint256'
  if (value === null) return 'null'
  const tag = tagOf(value)
  if (tag !== undefined) return BSON_TYPES[tag] ?? 'binary'
  return Array.isArray(value) ? 'array' : isDate(value) ? 'datetime' : isBytes(value) ? 'binary' : 'document'
}
