// Each ABI's functions and events, parsed once.

import { BsonError, quote } from '../base/error.js'
import type { Hex } from '../base/types.js'
import { Kind } from '../generated/protocol.js'
import { canonicalSignature, toJsonAbi } from './forms.js'
import { Layout } from './layout.js'
import { isCalled, isCalledIn, Tuple } from './parameters.js'
import type { Abi, AbiItem, AbiSource } from './types.js'

export interface AbiFunction {
  name: string
  signature: string
  call: Layout
  inputs: Layout
  outputs: Layout
}

export interface AbiEvent {
  name: string
  signature: string
  layout: Layout
  isAnonymous: boolean
  topicCount: number
}

export class PreparedAbi {
  private readonly functionsByName = new Map<string, AbiFunction[]>()
  private selectors: Map<string, AbiFunction> | undefined
  private errors: Map<string, AbiFunction> | undefined
  private topics: Map<string, AbiEvent[]> | undefined
  private readonly checkedNames = new Set<string>()

  constructor(readonly items: Abi) {}

  /** The overloads of a name, or the one function of a signature or selector. */
  functions(wanted: string): AbiFunction[] {
    let found = this.functionsByName.get(wanted)
    if (found === undefined) {
      const text = canonicalSignature(String(wanted))
      const named = text.startsWith('0x')
        ? [this.bySelector(text)]
        : this.all('function', text.split('(')[0]).map(toFunction)
      found = unique(
        named.filter(({ signature }) => !text.includes('(') || signature === text),
        ({ signature }) => signature,
      )
      if (found.length === 0) throw notInAbi(`function ${quote(text)}`)
      this.functionsByName.set(wanted, found)
    }
    return found
  }

  bySelector(selector: string): AbiFunction {
    this.selectors ??= new Map(usable(this.all('function'), toFunction, (entry) => entry.call))
    const found = this.selectors.get(selector.toLowerCase())
    if (found === undefined) throw notInAbi(`function with the selector ${selector}`)
    return found
  }

  errorBySelector(selector: string): AbiFunction | undefined {
    this.errors ??= new Map(usable(this.all('error'), toFunction, (entry) => entry.call))
    return this.errors.get(selector.toLowerCase())
  }

  /** The constructor, as a function whose selector means nothing. */
  get creation(): AbiFunction {
    return toFunction({ ...this.all('constructor')[0], name: 'constructor' })
  }

  /** The events of each first topic. The anonymous ones are under the empty string. */
  get eventsByTopic(): Map<string, AbiEvent[]> {
    if (this.topics === undefined) {
      const topics = new Map<string, AbiEvent[]>()
      for (const [hash, event] of usable(this.all('event'), toEvent, (entry) => entry.layout)) {
        const topic = event.isAnonymous ? '' : hash
        topics.set(
          topic,
          unique([...(topics.get(topic) ?? []), event], ({ name, layout }) => name + layout.key),
        )
      }
      this.topics = topics
    }
    return this.topics
  }

  /** Refuses a name that no `bytes` has, since a slip in it would leave a document as hex. */
  checkBytesName(name: string): void {
    if (this.checkedNames.has(name)) return
    const hasName = (list: AbiItem['inputs'], owner: string | undefined): boolean => {
      try {
        const tuple = new Tuple(list, [], owner)
        return tuple.bytes.some((node) => isCalled(node, name) || isCalledIn(tuple, node, name))
      } catch {
        return false
      }
    }
    const isIn = (item: AbiItem): boolean =>
      [item.inputs, item.outputs].some((list) => hasName(list, item.name ?? item.type))
    if (!this.items.some(isIn)) throw notInAbi(`bytes parameter ${quote(name)}`)
    this.checkedNames.add(name)
  }

  private all(type: string, name?: string): AbiItem[] {
    return this.items.filter((item) => (item.type ?? 'function') === type && (name === undefined || item.name === name))
  }
}

const cache = /* @__PURE__ */ new WeakMap<object, PreparedAbi>()
/** Text has no identity to key a weak map, so only the last is kept. */
let lastText: [text: string, prepared: PreparedAbi] | undefined

export function prepareAbi(abi: AbiSource): PreparedAbi {
  if (typeof abi === 'string') {
    if (lastText?.[0] !== abi) lastText = [abi, new PreparedAbi(toJsonAbi(abi))]
    return lastText[1]
  }
  let prepared = cache.get(abi)
  if (prepared === undefined) {
    prepared = new PreparedAbi(toJsonAbi(abi))
    cache.set(abi, prepared)
  }
  return prepared
}

function toFunction({ name = '', inputs, outputs }: AbiItem): AbiFunction {
  const [parameters, results] = [new Tuple(inputs, [], name), new Tuple(outputs, [], name)]
  const signature = name + parameters.type
  return {
    name,
    signature,
    call: new Layout(Kind.Function, signature, parameters),
    inputs: new Layout(Kind.Parameters, parameters.type, parameters),
    outputs: new Layout(Kind.Parameters, results.type, results),
  }
}

function toEvent({ name = '', inputs = [], anonymous }: AbiItem): AbiEvent {
  const tuple = new Tuple(inputs, [], name)
  const types = tuple.nodes.map((node, index) => (inputs[index]?.indexed ? `${node.type} indexed` : node.type))
  return {
    name,
    signature: name + tuple.type,
    layout: new Layout(Kind.Event, `${anonymous ? '' : name}(${types})`, tuple),
    isAnonymous: anonymous === true,
    topicCount: inputs.filter((input) => input.indexed).length + (anonymous ? 0 : 1),
  }
}

/** Each item with its hash. One that cannot be parsed is passed over, unless that leaves none. */
function usable<T>(items: AbiItem[], convert: (item: AbiItem) => T, layoutOf: (entry: T) => Layout): [Hex, T][] {
  const errors: unknown[] = []
  const entries = items.flatMap((item): [Hex, T][] => {
    try {
      const entry = convert(item)
      return [[layoutOf(entry).hash(), entry]]
    } catch (error) {
      if (!(error instanceof BsonError) || error.code !== 'InvalidAbi') throw error
      errors.push(error)
      return []
    }
  })
  if (entries.length === 0 && errors.length > 0) throw errors[0]
  return entries
}

/** ABIs that were joined often repeat an entry. */
function unique<T>(entries: T[], keyOf: (entry: T) => string): T[] {
  return entries.filter((entry, index) => entries.findIndex((other) => keyOf(other) === keyOf(entry)) === index)
}

export function notInAbi(what: string): BsonError {
  return new BsonError('NotInAbi', `the ABI has no ${what}`)
}
