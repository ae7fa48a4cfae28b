// Which `bytes` hold documents, and of which type.

import { BsonError } from '../base/error.js'
import { type DocumentType, isCodec, isMapping } from '../document/codec.js'
import type { Layout } from './layout.js'
import { isCalled, type Node } from './parameters.js'
import { prepareAbi } from './prepared.js'
import type { AbiOptions, AbiSource } from './types.js'

type Types = AbiOptions['as']
type Names = AbiOptions['bson']

export function isByName(types: Types): types is Readonly<Record<string, DocumentType>> {
  return typeof types === 'object' && types !== null && !isCodec(types) && !isMapping(types)
}

export function typeOf(node: Node, types: Types): DocumentType | undefined {
  if (!isByName(types)) return types
  for (const name of Object.keys(types)) if (isCalled(node, name)) return types[name]
  return undefined
}

export function checkNames({ abi, bson, as: types }: AbiOptions<AbiSource>): void {
  if (bson !== undefined && !Array.isArray(bson)) throw new BsonError('InvalidOption', 'bson must be a list of names')
  for (const name of [...(bson ?? []), ...(isByName(types) ? Object.keys(types) : [])])
    prepareAbi(abi).checkBytesName(`${name}`)
}

/** How the `bytes` of one layout are read under some options. */
export interface Readings {
  /** The layout's key, with a letter for each `bytes`: a document, hex, or a guess. */
  key: string
  hasGuesses: boolean
  /** Whether every type is a schema, which checks a document once it is built. */
  areSchemas: boolean
}

const kept = /* @__PURE__ */ new WeakMap<Layout, { types: Types; names: Names; readings: Readings }>()

export function readingsOf(layout: Layout, options: AbiOptions<AbiSource>): Readings {
  const { bson: names, as: types } = options
  if (names === undefined && types === undefined) return layout.guessed
  const last = kept.get(layout)
  if (last !== undefined && last.types === types && last.names === names) return last.readings
  checkNames(options)
  const { bytes } = layout.tuple
  const letters = bytes.map((node) => letterOf(node, options)).join('')
  const areSchemas = bytes.every((node) => isSchemaOrNone(typeOf(node, types)))
  const readings = { key: layout.key + letters, hasGuesses: letters.includes('?'), areSchemas }
  // Only what cannot change can be known by its identity.
  if (Object.isFrozen(names) && (!isByName(types) || Object.isFrozen(types)))
    kept.set(layout, { types, names, readings })
  return readings
}

/** The type that bytes given for `node` must hold. */
export function promisedType(
  node: Node,
  options: AbiOptions<AbiSource>,
  isPlain: () => boolean,
): DocumentType | undefined {
  const type = typeOf(node, options.as)
  if (type === undefined || letterOf(node, options) !== 'd') return undefined
  // One type for every document does not say which `bytes` are documents: a signature beside one is not.
  return !isByName(options.as) && options.bson === undefined && isPlain() ? undefined : type
}

function letterOf(node: Node, { bson, as: types }: AbiOptions<AbiSource>): string {
  if (bson?.some((name) => isCalled(node, `${name}`))) return 'd'
  // A type promises a checked value, so hex must not slip through in its place.
  if (typeOf(node, types) && (isByName(types) || bson === undefined)) return 'd'
  return bson === undefined ? '?' : 'h'
}

function isSchemaOrNone(type: DocumentType | undefined): boolean {
  return type === undefined || isMapping(type)
}
