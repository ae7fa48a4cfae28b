// Logs, transactions, receipts and JSON-RPC messages, as JSON or as a program prints them. Such prints are no JSON
// (`12n`, `[Object]`, `HexBytes('0x…')`), so only their objects' names and hex strings are read.

import { toBytes } from '../wasm/hex.js'

/** One object: each name, with the strings that stand under it outside any inner object. */
type Sketch = Map<string, string[]>

type Span = { start: number; end?: number }

export interface Carried {
  /** Such as "the data of log 2". */
  name: string
  bytes: Uint8Array
}

export interface Reply {
  kind: string
  /** False if a user's own document could look like this. */
  isCertain: boolean
}

const TOKEN = /[{}]|(?:"([^"\\\n]*(?:\\.[^"\\\n]*)*)"?|'([^'\\\n]*(?:\\.[^'\\\n]*)*)'?|(\w+))(\s*:)?/g
const HEX = /^0x[\da-f]*$/i
const PAYLOADS = ['data', 'input', 'raw_input', 'output', 'result', 'params']

/** Every object, outer before inner, and the spans of the outermost. The last span has no end if the text is cut. */
function sketch(text: string, stopsAtFirst: boolean): { objects: Sketch[]; spans: Span[] } {
  const objects: Sketch[] = []
  const spans: Span[] = []
  const open: { object: Sketch; values: string[] }[] = []
  for (const match of text.matchAll(TOKEN)) {
    const [token, double, single, word, colon] = match
    const [current, string] = [open.at(-1), double ?? single]
    if (token === '{') {
      if (open.length === 0) spans.push({ start: match.index })
      objects.push(new Map())
      open.push({ object: objects.at(-1) as Sketch, values: [] })
    } else if (token === '}') {
      if (open.pop() && open.length === 0) Object.assign(spans.at(-1) as Span, { end: match.index + 1 })
      if (stopsAtFirst && open.length === 0) break
    } else if (current && colon) {
      current.values = []
      current.object.set(string ?? (word as string), current.values)
    } else if (string !== undefined) current?.values.push(string)
  }
  return { objects, spans }
}

export function endOfFirstObject(text: string): number | undefined {
  return sketch(text, true).spans[0]?.end
}

/** The outermost objects, and each line between them that holds more than punctuation. */
export function partsOf(text: string): { text: string; line: number; isObject: boolean }[] {
  const parts = []
  let [at, line] = [0, 1]
  for (const { start, end = text.length } of [...sketch(text, false).spans, { start: text.length }]) {
    const between = text.slice(at, start).split('\n')
    for (const [index, each] of between.entries()) {
      // A printed object may have its class before it.
      const isClass = index === between.length - 1 && start < text.length
      if (/\w/.test(each) && !isClass) parts.push({ text: each, line: line + index, isObject: false })
    }
    line += between.length - 1
    const object = text.slice(start, end)
    if (object) parts.push({ text: object, line, isObject: true })
    line += object.split('\n').length - 1
    at = end
  }
  return parts
}

/** What the first object of `text` is, if it may come from a node. */
export function replyIn(text: string): Reply | undefined {
  const [first] = sketch(text, true).objects
  return first && classify(first)
}

function classify(object: Sketch): Reply | undefined {
  const has = (...names: string[]): boolean => names.some((name) => object.has(name))
  const isHex = (name: string): boolean => HEX.test(object.get(name)?.[0] ?? '')
  if (has('jsonrpc') && has('result', 'error', 'method', 'params'))
    return { kind: 'a JSON-RPC message', isCertain: true }
  if (has('logs') && has('logsBloom', 'cumulativeGasUsed')) return { kind: 'a receipt', isCertain: true }
  if (has('transactions') && isHex('parentHash')) return { kind: 'a block', isCertain: true }
  if (isHex('data') && object.get('topics')?.every((topic) => /^0x[\da-f]{64}$/i.test(topic)))
    return { kind: 'logs', isCertain: has('logIndex', 'blockHash', 'transactionHash', 'block_hash', 'tx_hash') }
  if (isHex('input') || isHex('raw_input') || (isHex('data') && has('to')))
    return { kind: 'a transaction', isCertain: has('nonce') && has('gas', 'gasLimit', 'hash') }
  return has('logs', 'result', 'next_page_params') ? { kind: "a node's answer", isCertain: false } : undefined
}

/** The bytes that may hold documents, in order. */
export function carriedBy(text: string): Carried[] {
  let [logs, transactions] = [0, 0]
  return sketch(text, false).objects.flatMap((object) => {
    const kind = classify(object)?.kind
    if (kind === undefined) return []
    const owner =
      kind === 'logs' ? ` of log ${++logs}` : kind === 'a transaction' ? ` of transaction ${++transactions}` : ''
    return PAYLOADS.flatMap((name) =>
      (object.get(name) ?? [])
        .filter((value) => HEX.test(value))
        .map((hex) => carried(`the ${name}${owner}`, hex.slice(2))),
    )
  })
}

/** A console cuts a long string anywhere, so half a byte is left off. */
export function carried(name: string, digits: string): Carried {
  return { name, bytes: toBytes(`0x${digits.slice(0, digits.length & ~1)}`) }
}
