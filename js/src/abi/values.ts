// ABI data to values in viem's shapes.

import { Builder } from '../bson/builder.js'
import { decode } from '../bson/documents.js'
import { NO_OPTIONS } from '../bson/options.js'
import { BsonError, within } from '../error.js'
import { type Data, isBytes, type Loose, setField } from '../types.js'
import { runtime } from '../wasm/instance.js'
import { Flag } from '../wasm/tags.js'
import { tape } from '../wasm/tape-reader.js'
import { keyWithReadings, typeOf } from './documents.js'
import type { Node, Tuple } from './parameters.js'
import { Kind, type Layout, slotOf } from './prepared.js'
import type { AbiOptions } from './types.js'

const TOPIC_TEXT = 66

/** `before` is an event's topics, or else the count of bytes to skip. */
export function decodeValues(layout: Layout, data: Data, before: readonly string[] | number, options: AbiOptions): unknown[] {
  const { tuple } = layout
  const key = keyWithReadings(layout, options)
  // Options may run user code, so then each document comes out as bytes and is decoded afterwards.
  const isRaw = Boolean(options.as || options.registry || options.lossless || options.ordered || options.uuid)
  const wasm = runtime()
  const slot = slotOf(wasm, layout.kind, key)
  const topics = layout.kind === Kind.Event ? (before as readonly string[]) : undefined
  const address = wasm.load(data, (topics?.length ?? 0) * TOPIC_TEXT)
  topics?.forEach((topic, index) => {
    if (topic.length !== TOPIC_TEXT) throw new BsonError('InvalidHex', 'a topic is 0x and 64 hex digits')
    wasm.memory.writeHex(topic, address + index * TOPIC_TEXT)
  })
  const flags = wasm.flags | (isRaw ? Flag.RawDocuments : Flag.None)
  try {
    const exports = wasm.startTape()
    wasm.finish(topics ? exports.decode_log(wasm.length, flags, slot, topics.length) : exports.decode_data(wasm.length, flags, slot, before as number))
  } catch (error) {
    throw tuple.name(error)
  }
  const builder = Builder.of(NO_OPTIONS)
  tape.open(wasm)
  const values = tape.close(tuple.nodes.map(() => builder.value(tape, tape.int32())))
  return tuple.hasTuples || isRaw ? reshapeParts(tuple, values, options) : values
}

export function byName({ nodes, isNamed }: Tuple, values: unknown[]): Loose {
  if (!isNamed) return values
  const object = {}
  for (let index = 0; index < nodes.length; index++) setField(object, (nodes[index] as Node).name, values[index])
  return object
}

function reshapeParts({ nodes }: Tuple, values: unknown[], options: AbiOptions): unknown[] {
  return nodes.map((node, index) => reshape(node, values[index], node.name || index, options))
}

function reshape(node: Node, value: unknown, key: string | number, options: AbiOptions): unknown {
  try {
    if (isBytes(value)) return decode(value, { ...options, as: typeOf(node, options.as) })
    // An indexed array or tuple is only a hash.
    if (!Array.isArray(value)) return value
    if (node.parts) return byName(node.parts, reshapeParts(node.parts, value, options))
    return value.map((item, index) => reshape(node.item as Node, item, index, options))
  } catch (error) {
    throw within(error, key)
  }
}
