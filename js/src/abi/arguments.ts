// Arguments in viem's shapes, onto the tape to Wasm.

import { checkInteger, checkString } from '../base/checks.js'
import { BsonError, within, wrongType } from '../base/error.js'
import { isBytes, isData } from '../base/types.js'
import type { Encoder } from '../document/encoder.js'
import { Tag } from '../generated/protocol.js'
import { tagOf } from '../values/brand.js'
import { toHex } from '../wasm/hex.js'
import { typeOf } from './documents.js'
import type { Node, Tuple } from './parameters.js'
import type { AbiOptions } from './types.js'

type Types = AbiOptions['as']

/** Writes the parts of a tuple, from an array or from an object of their names, and the tuple's end. */
export function writeParts(encoder: Encoder, { nodes, isNamed }: Tuple, values: unknown, types: Types): void {
  const isList = Array.isArray(values)
  if (isList ? values.length !== nodes.length : !isNamed || typeof values !== 'object' || values === null) {
    throw isList ? wrongCount(nodes.length, values) : wrongType('an array or an object', values)
  }
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index] as Node
    try {
      writeValue(encoder, node, (values as Record<string, unknown>)[isList ? index : node.name], types)
    } catch (error) {
      throw within(error, node.name || index)
    }
  }
  encoder.tape.byte(Tag.End)
}

function writeValue(encoder: Encoder, node: Node, value: unknown, types: Types): void {
  const { tape } = encoder
  if (node.type === 'bytes' && !isData(value)) encoder.document(value, typeOf(node, types))
  else tape.setTag(tape.head(), writePayload(encoder, node, value, types))
}

function writePayload(encoder: Encoder, node: Node, value: unknown, types: Types): Tag {
  const { tape } = encoder
  const { type, item, parts } = node
  if (item) return writeItems(encoder, node, item, value, types)
  if (parts) {
    writeParts(encoder, parts, value, types)
    return Tag.Tuple
  }
  if (type === 'bool') {
    if (typeof value !== 'boolean') throw wrongType('a boolean', value)
    tape.byte(Number(value))
    return Tag.Boolean
  }
  if (type.includes('int')) {
    const isSigned = type.startsWith('int')
    tape.word(checkInteger(value, isSigned, Number(type.slice(isSigned ? 3 : 4))))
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

function writeItems(encoder: Encoder, { length }: Node, item: Node, values: unknown, types: Types): Tag {
  if (!Array.isArray(values)) throw wrongType('an array', values)
  if (length !== undefined && values.length !== length) throw wrongCount(length, values)
  for (let index = 0; index < values.length; index++) {
    try {
      writeValue(encoder, item, values[index], types)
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
