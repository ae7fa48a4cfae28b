// Logs, transactions, receipts and JSON-RPC messages, as JSON or as a program prints them. Such prints are no JSON
// (`12n`, `[Object]`, `HexBytes('0x…')`), so only their objects' names and hex strings are read.

import { toBytes } from '../wasm/hex.js'

/** One object: each name, with the strings that stand under it outside any inner object. */
type Sketch = Map<string, string[]>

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
const PAYLOADS = ['data', 'input', 'output', 'result', 'params']

/** Every object, outer before inner, and where the first one ends. */
function sketch(text: string, stopsAtFirst: boolean): { objects: Sketch[]; firstEnd?: number } {
  const objects: Sketch[] = []
  const open: { object: Sketch; values: string[] }[] = []
  for (const match of text.matchAll(TOKEN)) {
    const [token, double, single, word, colon] = match
    const [current, string] = [open.at(-1), double ?? single]
    if (token === '{') {
      objects.push(new Map())
      open.push({ object: objects.at(-1) as Sketch, values: [] })
    } else if (token === '}') {
      open.pop()
      if (stopsAtFirst && open.length === 0) return { objects, firstEnd: match.index + 1 }
    } else if (current && colon) {
      current.values = []
      current.object.set(string ?? (word as string), current.values)
    } else if (string !== undefined) current?.values.push(string)
  }
  return { objects }
}

export function endOfFirstObject(text: string): number | undefined {
  return sketch(text, true).firstEnd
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
    return { kind: 'logs', isCertain: has('logIndex', 'blockHash', 'transactionHash') }
  if (isHex('input') || (isHex('data') && has('to')))
    return { kind: 'a transaction', isCertain: has('nonce') && has('gas', 'gasLimit', 'hash') }
  return has('logs', 'result') ? { kind: "a node's answer", isCertain: false } : undefined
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
        // A console cuts a long string anywhere.
        .map((hex) => ({ name: `the ${name}${owner}`, bytes: toBytes(hex.slice(0, hex.length & ~1)) })),
    )
  })
}
