// Each ABI's functions and events, parsed once.

import { BsonError, quote } from '../error.js'
import type { Hex } from '../types.js'
import { runtime } from '../wasm/instance.js'
import type { Runtime } from '../wasm/runtime.js'
import { Flag } from '../wasm/tags.js'
import { invalidAbi, isCalled, Tuple } from './parameters.js'
import type { Abi, AbiItem } from './types.js'

/** Past this many, Wasm forgets all its signatures and parses them again as they come. */
const MAX_LAYOUTS = 2048

export enum Kind {
  Function,
  Parameters,
  Event,
}

/** The slot in which Wasm holds a parsed `signature;readings`. */
export function slotOf(wasm: Runtime, kind: Kind, layout: string): number {
  const known = wasm.layouts.get(layout)
  if (known !== undefined) return known
  if (wasm.layouts.size === MAX_LAYOUTS) wasm.layouts = new Map()
  const slot = wasm.layouts.size
  prepare(wasm, kind, layout, slot)
  wasm.layouts.set(layout, slot)
  return slot
}

/** The first character of `layout` only keeps the three kinds apart. */
function prepare(wasm: Runtime, kind: Kind, layout: string, slot: number): Runtime {
  wasm.loadText(layout.slice(1))
  return wasm.finish(wasm.start().prepare(wasm.length, Flag.HexOut, kind, slot))
}

/** Values that Wasm can decode: a function's inputs or outputs, or an event's parameters. */
export class Layout {
  /** The key for `slotOf`, where every `bytes` is guessed at. */
  readonly key: string
  private slot = 0
  /** The table in which `slot` holds. */
  private table: Runtime['layouts'] | undefined

  constructor(
    readonly kind: Kind,
    signature: string,
    readonly tuple: Tuple,
  ) {
    this.key = `${kind}${signature};`
  }

  /** The slot of `key`. */
  slotIn(wasm: Runtime): number {
    if (this.table !== wasm.layouts) {
      this.slot = slotOf(wasm, this.kind, this.key)
      this.table = wasm.layouts
    }
    return this.slot
  }

  /** The selector or topic. */
  hash(): Hex {
    const wasm = runtime()
    return prepare(wasm, this.kind, this.key, wasm.layouts.size).outputAscii()
  }
}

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
  private topics: Map<string, AbiEvent[]> | undefined
  private readonly checkedNames = new Set<string>()

  constructor(private readonly items: Abi) {}

  /** The overloads of a name, or the one function of a signature or selector. */
  functions(wanted: string): AbiFunction[] {
    let found = this.functionsByName.get(wanted)
    if (found === undefined) {
      const text = String(wanted)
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
    this.selectors ??= new Map(
      usable(this.all('function'), toFunction, (entry) => entry.call).map(([hash, entry]) => [hash, entry]),
    )
    const found = this.selectors.get(selector.toLowerCase())
    if (found === undefined) throw notInAbi(`function with the selector ${selector}`)
    return found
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
    const lists = this.items.flatMap((item) => [item.inputs, item.outputs])
    const hasName = (list: AbiItem['inputs']): boolean => {
      try {
        return new Tuple(list).bytes.some((node) => isCalled(node, name))
      } catch {
        return false
      }
    }
    if (!lists.some(hasName)) throw notInAbi(`bytes parameter ${quote(name)}`)
    this.checkedNames.add(name)
  }

  private all(type: string, name?: string): AbiItem[] {
    return this.items.filter((item) => (item.type ?? 'function') === type && (name === undefined || item.name === name))
  }
}

const cache = /* @__PURE__ */ new WeakMap<Abi, PreparedAbi>()

export function prepareAbi(abi: Abi): PreparedAbi {
  let prepared = cache.get(abi)
  if (prepared === undefined) {
    if (!Array.isArray(abi) || !abi.every((item) => typeof item === 'object' && item !== null)) {
      throw invalidAbi('expected a JSON ABI, which is an array of objects')
    }
    prepared = new PreparedAbi(abi)
    cache.set(abi, prepared)
  }
  return prepared
}

function toFunction({ name = '', inputs, outputs }: AbiItem): AbiFunction {
  const [parameters, results] = [new Tuple(inputs), new Tuple(outputs)]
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
  const tuple = new Tuple(inputs)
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

/** The result of the one candidate that fits. If none does, the first one's error. */
export function onlyFit<T extends { signature: string }, Input, R>(
  candidates: T[],
  attempt: (candidate: T, input: Input) => R,
  input: Input,
  advice: string,
): R {
  return candidates.length === 1
    ? attempt(candidates[0] as T, input)
    : tryAll(candidates, (candidate) => attempt(candidate, input), advice)
}

function tryAll<T extends { signature: string }, R>(candidates: T[], attempt: (candidate: T) => R, advice: string): R {
  const errors: unknown[] = []
  const fits = candidates.flatMap((candidate) => {
    try {
      return [{ candidate, result: attempt(candidate) }]
    } catch (error) {
      errors.push(error)
      return []
    }
  })
  if (fits[0] === undefined) throw errors.find((error) => (error as BsonError).code !== 'WrongType') ?? errors[0]
  if (fits.length === 1) return fits[0].result
  throw new BsonError(
    'Ambiguous',
    `${fits.map(({ candidate }) => candidate.signature).join(' and ')} all fit: ${advice}`,
  )
}
