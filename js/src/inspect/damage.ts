// Where a document is damaged. An error names the element at which reading stopped, which may be far from the byte
// that is wrong. So each length, type and terminator near it is changed in turn, to see which makes the document whole.

import { type BsonError, quote } from '../base/error.js'
import { isDocument } from '../document/operations.js'
import { Limit } from '../generated/protocol.js'
import { declaredLength, isBsonType, LENGTH_SIZE, withTrueLength } from './frame.js'
import { type Element, faultOf, outline, walk } from './outline.js'

/** The bytes from `start` up to `end`, and what is wrong with them. For a cut, it is the first byte that is missing. */
export interface Cause {
  start: number
  end: number
  text: string
}

export interface Examined {
  /** The fields that are certain. */
  top: Element
  error: BsonError | undefined
  /** More than one if they fit equally. */
  causes: Cause[]
}

interface Change {
  part: 'length' | 'type' | 'value' | 'name' | 'terminator'
  at: number
  value: number
  /** Where the element starts, and the part. */
  element: number
  start: number
}

/** After a wrong byte, reading seldom passes more elements than these. */
const SUSPECTS = 8
const LONGEST_NAME = 64
const ODDITY = 1000
const BOOLEAN = 0x08
/** The types whose value starts with a length: text, documents and binaries. */
const HAVE_LENGTHS = [0x02, 0x03, 0x04, 0x05, 0x0c, 0x0d, 0x0e, 0x0f]
/** The most bytes that the trials of one document may validate. */
const BUDGET = 1 << 28
const EVERY_BYTE = Array.from({ length: 256 }, (_, byte) => byte)
const TYPES = EVERY_BYTE.filter((byte) => isBsonType(byte))
/** Once a name or a string has swallowed other fields, it holds such characters, which its text shows escaped. */
const CONTROL = /\\(u00[01]|[bf])/

export function examine(bytes: Uint8Array): Examined {
  const error = faultOf(bytes)
  const top = outline(bytes)
  if (error === undefined || bytes.length > Limit.Document) return { top, error, causes: [] }
  const declared = declaredLength(bytes)
  if (declared === bytes.length) return { ...byTrial(bytes, top, error.offset ?? 0), error }
  const mended = withTrueLength(bytes)
  if (isDocument(mended)) {
    const text = `the document's length, at bytes 0 to 3, says ${declared} and should say ${bytes.length}`
    return { top: outline(mended), error, causes: [{ start: 0, end: LENGTH_SIZE, text }] }
  }
  return { top, error, causes: declared > bytes.length || bytes.length <= LENGTH_SIZE ? [cut(bytes, top)] : [] }
}

/** The error's message, and its likely causes. */
export function explain({ error, causes }: Omit<Examined, 'top'>): string {
  const texts = causes.map(({ text }) => text)
  return `${error?.message}${texts.length > 1 ? `; either ${texts.join(', or ')}` : texts.length > 0 ? `; ${texts[0]}` : ''}`
}

function cut(bytes: Uint8Array, top: Element): Cause {
  let [names, next]: [string[], number] = [[], LENGTH_SIZE]
  for (const [{ end, body }, path] of [...walk(top)].slice(1)) {
    if (end > bytes.length) [names, next] = [path, body]
    else next = Math.max(next, end)
  }
  const nameEnd = bytes.indexOf(0, next + 1)
  if (nameEnd > 0) names = [...names, new TextDecoder().decode(bytes.subarray(next + 1, nameEnd))]
  const field = names.length > 0 ? `, in field ${quote(names.join('.'))}` : ''
  return { start: bytes.length, end: bytes.length + 1, text: `it is cut at byte ${bytes.length}${field}` }
}

function byTrial(bytes: Uint8Array, top: Element, offset: number): Omit<Examined, 'error'> {
  const copy = Uint8Array.from(bytes)
  const cures = []
  let budget = BUDGET
  for (const change of changesOf(bytes, top, offset)) {
    if (bytes[change.at] === change.value || change.at >= bytes.length) continue
    budget -= bytes.length
    if (budget < 0) break
    copy[change.at] = change.value
    if (isDocument(copy)) cures.push({ change, score: likelihoodOf(outline(copy)) })
    copy[change.at] = bytes[change.at] as number
  }
  const highest = Math.max(...cures.map(({ score }) => score))
  const best = cures.filter(({ score }) => score === highest).map(({ change }) => change)
  const distinct = [...new Map(best.map((change) => [change.start, change])).values()]
  const [first] = distinct.sort((left, right) => left.start - right.start)
  if (first === undefined) return { top, causes: [] }
  // A guessed type or value would show as if it were the real one.
  const isCertain = best.length === 1 && first.part !== 'type' && first.part !== 'value'
  const shown = outline(changed(bytes, first), isCertain ? bytes.length : first.start)
  return { top: shown, causes: distinct.map((change) => causeOf(bytes, change)) }
}

/** Terminators first, and then from the fault backwards, so that a large document's budget goes to the likeliest. */
function* changesOf(bytes: Uint8Array, top: Element, offset: number): Generator<Change> {
  const read = Array.from(walk(top), ([element]) => element).slice(1)
  const isSuspect = ({ start, end }: Element, index: number): boolean =>
    index >= read.length - SUSPECTS || (start <= offset && offset < end)
  // For text that is not UTF-8, the offset lies within the element after those that were read.
  const next = Math.max(LENGTH_SIZE, ...read.slice(-100).map(({ body, end }) => (end <= offset ? end : body)))
  const starts = new Set([
    offset,
    next,
    ...read
      .filter(isSuspect)
      .map(({ start }) => start)
      .reverse(),
  ])
  const payloadOf = (element: number): number => bytes.indexOf(0, element + 1) + 1
  yield { part: 'terminator', at: bytes.length - 1, value: 0, element: 0, start: bytes.length - 1 }
  for (const element of starts) {
    const end = payloadOf(element) + declaredLength(bytes, payloadOf(element))
    for (const at of [end - 1, end + LENGTH_SIZE - 1]) yield { part: 'terminator', at, value: 0, element, start: at }
  }
  for (const element of starts) {
    const payload = payloadOf(element)
    for (const value of TYPES) yield { part: 'type', at: element, value, element, start: element }
    for (let at = element + 1; at < Math.min(payload - 1, element + LONGEST_NAME); at++)
      yield { part: 'name', at, value: 0, element, start: at }
    if (bytes[element] === BOOLEAN) yield { part: 'value', at: payload, value: 0, element, start: payload }
    if (!HAVE_LENGTHS.includes(bytes[element] as number)) continue
    const length = declaredLength(bytes, payload)
    for (let place = 0; place < LENGTH_SIZE; place++) {
      const rest = length - (bytes[payload + place] ?? 0) * 256 ** place
      for (const value of EVERY_BYTE.filter((each) => rest + each * 256 ** place < bytes.length - payload))
        yield { part: 'length', at: payload + place, value, element, start: payload }
    }
  }
}

function changed(bytes: Uint8Array, { at, value }: Change): Uint8Array {
  return Uint8Array.from(bytes).fill(value, at, at + 1)
}

/** Each element that can be read speaks for a cure, and each that no encoder would write speaks far more against it. */
function likelihoodOf({ type, text, children }: Element): number {
  const isOdd = ({ name }: Element, index: number): boolean =>
    type === 'array' ? name !== `${index}` : name === '' || /\p{Control}/u.test(name)
  const oddities = children.filter(isOdd).length + Number(CONTROL.test(text))
  return children.reduce((sum, child) => sum + likelihoodOf(child), 1 - ODDITY * oddities)
}

function causeOf(bytes: Uint8Array, change: Change): Cause {
  const { part, start, element } = change
  const whole = changed(bytes, change)
  const [, names = []] = [...walk(outline(whole))].findLast(([each]) => each.start === element) ?? []
  const owner = names.length > 0 ? quote(names.join('.')) : 'the document'
  if (part === 'length') {
    const [says, should] = [bytes, whole].map((each) => declaredLength(each, start))
    const text = `the length of ${owner}, at bytes ${start} to ${start + LENGTH_SIZE - 1}, says ${says} and should say ${should}`
    return { start, end: start + LENGTH_SIZE, text }
  }
  const role = {
    type: 'the type of',
    value: 'the value of',
    name: 'the zero after the name',
    terminator: 'the zero that closes',
  }
  const found = `0x${bytes[start]?.toString(16).padStart(2, '0')}`
  return { start, end: start + 1, text: `byte ${start}, ${role[part]} ${owner}, is wrong: it is ${found}` }
}
