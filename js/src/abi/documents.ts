// Which `bytes` hold documents, and of which type.

import { BsonError } from '../base/error.js'
import { type DocumentType, isCodec, isMapping } from '../document/codec.js'
import type { Layout } from './layout.js'
import { isCalled, type Node } from './parameters.js'
import { prepareAbi } from './prepared.js'
import type { AbiOptions } from './types.js'

type Types = AbiOptions['as']

function isByName(types: Types): types is Readonly<Record<string, DocumentType>> {
  return typeof types === 'object' && types !== null && !isCodec(types) && !isMapping(types)
}

export function typeOf(node: Node, types: Types): DocumentType | undefined {
  return isByName(types) ? Object.entries(types).find(([name]) => isCalled(node, name))?.[1] : types
}

export function checkNames({ abi, bson, as: types }: AbiOptions): void {
  if (bson !== undefined && !Array.isArray(bson)) throw new BsonError('InvalidOption', 'bson must be a list of names')
  for (const name of [...(bson ?? []), ...(isByName(types) ? Object.keys(types) : [])])
    prepareAbi(abi).checkBytesName(`${name}`)
}

/** The layout's key, with a letter for each `bytes`: a document, hex, or a guess. */
export function keyWithReadings(layout: Layout, options: AbiOptions): string {
  const { bson, as: types } = options
  if (bson === undefined && types === undefined) return layout.key
  checkNames(options)
  const reading = (node: Node): string => {
    if (bson?.some((name) => isCalled(node, `${name}`))) return 'd'
    // A type promises a checked value, so hex must not slip through in its place.
    if (typeOf(node, types) && (isByName(types) || bson === undefined)) return 'd'
    return bson === undefined ? '?' : 'h'
  }
  return layout.key + layout.tuple.bytes.map(reading).join('')
}
