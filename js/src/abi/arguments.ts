// Arguments in viem's shapes, onto the tape to Wasm.

import { checkInteger, checkString } from '../base/checks.js'
import { BsonError, quote, within, wrongType } from '../base/error.js'
import { type Data, isBytes, isData } from '../base/types.js'
import type { Encoder } from '../document/encoder.js'
import { isDocument, readDocument } from '../document/operations.js'
import { copyOf } from '../document/options.js'
import { Tag } from '../generated/protocol.js'
import { tagOf } from '../values/brand.js'
import { toHex } from '../wasm/hex.js'
import { isByName, letterOf, typeOf } from './documents.js'
import type { Node, Tuple } from './parameters.js'
import type { AbiOptions } from './types.js'

/** What is known of the whole call. */
export interface Call {
  options: AbiOptions
  tuple: Tuple
}

/** Writes the parts of a tuple, from an array or from an object of their names, and the tuple's end. */
export function writeParts(encoder: Encoder, { nodes, isNamed }: Tuple, values: unknown, call: Call): void {
  const isList = Array.isArray(values)
  if (isList ? values.length !== nodes.length : !isNamed || typeof values !== 'object' || values === null) {
    throw isList ? wrongCount(nodes.length, values) : wrongType('an array or an object', values)
  }
  if (!isList) {
    const stray = Object.keys(values as object).find((key) => !nodes.some(({ name }) => name === key))
    if (stray !== undefined) throw new BsonError('UnknownField', 'the ABI has no such parameter', { steps: [stray] })
  }
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index] as Node
    try {
      writeValue(encoder, node, (values as Record<string, unknown>)[isList ? index : node.name], call)
    } catch (error) {
      throw within(error, node.name || index)
    }
  }
  encoder.tape.byte(Tag.End)
}

function writeValue(encoder: Encoder, node: Node, value: unknown, call: Call): void {
  const { tape } = encoder
  if (node.type === 'bytes' && !isData(value)) {
    encoder.document(value, typeOf(call.tuple, node, call.options.as))
    return
  }
  if (node.type === 'bytes') checkAgainstType(node, value as Data, call)
  tape.setTag(tape.head(), writePayload(encoder, node, value, call))
}

/** Bytes are sent as they are, once they have passed the check that their reader will make. */
function checkAgainstType(node: Node, data: Data, { options, tuple }: Call): void {
  const type = typeOf(tuple, node, options.as)
  if (type === undefined || letterOf(tuple, node, options) !== 'd') return
  // One type for every document does not say which `bytes` are documents: a signature beside one is not.
  const mayBePlain = !isByName(options.as) && options.bson === undefined && tuple.bytes.length > 1
  if (!mayBePlain || isDocument(data)) readDocument(data, copyOf({ ...options, as: type }))
}

function parseInteger(text: string): bigint {
  if (/^(-?\d{1,100}|0x[\da-f]{1,100})$/i.test(text)) return BigInt(text)
  throw new BsonError('WrongType', `expected a whole number, got ${quote(text)}`)
}

function writePayload(encoder: Encoder, node: Node, value: unknown, call: Call): Tag {
  const { tape } = encoder
  const { type, item, parts } = node
  if (item) return writeItems(encoder, node, item, value, call)
  if (parts) {
    writeParts(encoder, parts, value, call)
    return Tag.Tuple
  }
  if (type === 'bool') {
    if (typeof value !== 'boolean') throw wrongType('a boolean', value)
    tape.byte(Number(value))
    return Tag.Boolean
  }
  if (type.includes('int')) {
    const isSigned = type.startsWith('int')
    tape.word(
      checkInteger(
        typeof value === 'string' ? parseInteger(value) : value,
        isSigned,
        Number(type.slice(isSigned ? 3 : 4)),
      ),
    )
    return isSigned ? Tag.Int256 : Tag.Uint256
  }
  if (type === 'bytes' && isBytes(value)) {
    tape.sizedBytes(value)
    return Tag.Binary
  }
  if (type === 'string') {
    tape.text(checkString(value))
    return Tag.String
  }
  tape.text(isBytes(value) ? toHex(value) : tagOf(value) === Tag.Address ? String(value) : checkString(value))
  return type === 'address' ? Tag.Address : type === 'bytes' ? Tag.Hex : Tag.FixedHex
}

function writeItems(encoder: Encoder, { length }: Node, item: Node, values: unknown, call: Call): Tag {
  if (!Array.isArray(values)) throw wrongType('an array', values)
  if (length !== undefined && values.length !== length) throw wrongCount(length, values)
  for (let index = 0; index < values.length; index++) {
    try {
      writeValue(encoder, item, values[index], call)
    } catch (error) {
      throw within(error, index)
    }
  }
  encoder.tape.byte(Tag.End)
  return length === undefined ? Tag.Array : Tag.FixedArray
}

function wrongCount(expected: number, values: readonly unknown[]): BsonError {
  return new BsonError('InvalidLength', `expected ${expected} values, got ${values.length}`)
}
