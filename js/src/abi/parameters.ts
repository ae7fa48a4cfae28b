// A JSON ABI's parameters as a tree, which says what Wasm's flat answer means.

import { type Key, keyOf, setKey } from '../base/assign-field.js'
import { BsonError, moved, quote } from '../base/error.js'
import type { AbiParameter } from './types.js'

const MAX_NESTING = 32

export interface Node {
  /** The canonical type, such as `(uint256,bytes)[]`. */
  type: string
  name: string
  /** The names, or positions, from the top parameter down to this one. */
  path: string[]
  /** An array's item, and its length if that is fixed. */
  item?: Node
  length?: number | undefined
  /** A tuple's parts. */
  parts?: Tuple
}

/** A tuple's parts, or the parameters of the function, event or error that `owner` names. */
export class Tuple {
  readonly nodes: Node[]
  /** As in viem, values become an object only if each has a name. */
  readonly isNamed: boolean
  /** Whether any value holds a tuple, and so needs reshaping. */
  readonly hasTuples: boolean
  /** Each `bytes`, in the order in which Wasm counts them. */
  readonly bytes: Node[]
  /** Made on first use, so that only names that are decoded take sites. */
  private keys: Key[] | undefined = undefined

  constructor(
    parameters: readonly AbiParameter[] | undefined = [],
    parent: string[] = [],
    readonly owner = '',
  ) {
    if (!Array.isArray(parameters) || parent.length > MAX_NESTING)
      throw invalidAbi('expected a list of parameters, 32 levels deep at most')
    this.nodes = parameters.map((parameter, index) => toNode(parameter, [...parent, parameter?.name || `${index}`]))
    this.isNamed = new Set(this.nodes.map((node) => node.name).filter(Boolean)).size === this.nodes.length
    this.hasTuples = this.nodes.some((node) => node.type.startsWith('('))
    this.bytes = this.nodes.flatMap(bytesIn)
  }

  get type(): string {
    return `(${this.nodes.map((node) => node.type)})`
  }

  /** The values as an object, if each has a name. */
  byName(values: unknown[]): object {
    if (!this.isNamed) return values
    this.keys ??= this.nodes.map((node) => keyOf(node.name))
    const object = {}
    for (let index = 0; index < values.length; index++) setKey(object, this.keys[index] as Key, values[index])
    return object
  }

  /** Replaces the positions at the start of an error's path with names. */
  name(error: unknown): unknown {
    if (!(error instanceof BsonError) || error.path === undefined) return error
    let node: Pick<Node, 'item' | 'parts'> | undefined = { parts: this }
    const steps = error.steps.map((step) => {
      const part: Node | undefined = node?.parts?.nodes[Number(step)]
      node = part ?? node?.item
      return part?.name || step
    })
    return moved(error, { steps })
  }
}

function toNode(parameter: AbiParameter, path: string[]): Node {
  const [, base, suffixes] = /^([a-z]+\d*)((?:\[\d*\]){0,32})$/.exec(parameter?.type) ?? []
  if (base === undefined) throw invalidAbi(`the type ${quote(String(parameter?.type))} is not supported`)
  const name = parameter.name ?? ''
  let node: Node = { type: /^u?int$/.test(base) ? `${base}256` : base, name, path }
  if (base === 'tuple') {
    const parts = new Tuple(parameter.components, path)
    node = { type: parts.type, name, path, parts }
  }
  for (const [suffix, length] of (suffixes as string).matchAll(/\[(\d*)\]/g)) {
    node = { type: node.type + suffix, name, path, item: node, length: length ? Number(length) : undefined }
  }
  return node
}

function bytesIn(node: Node): Node[] {
  return node.item ? bytesIn(node.item) : (node.parts?.bytes ?? (node.type === 'bytes' ? [node] : []))
}

/** Whether `name` is this node's, that of a tuple around it, or a dotted path to either. */
export function isCalled(node: Node, name: string): boolean {
  return (node.name !== '' && node.name === name) || `${node.path.join('.')}.`.startsWith(`${name}.`)
}

/** Whether `name` is as for `isCalled`, after the name of the function, event or error: `bill.data`. */
export function isCalledIn({ owner }: Tuple, node: Node, name: string): boolean {
  return owner !== '' && name.startsWith(`${owner}.`) && isCalled(node, name.slice(owner.length + 1))
}

export function invalidAbi(detail: string): BsonError {
  return new BsonError('InvalidAbi', `the ABI is malformed: ${detail}`)
}
