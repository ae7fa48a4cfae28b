// Whatever people paste, as documents. The command and the page both read through this.

import { BsonError } from '../base/error.js'
import { parseStream } from '../json/stream.js'
import { findEmbedded, isMeantAsDocument, noDocumentIn } from './embedded.js'
import { decoded } from './encoding.js'
import { declaredLength } from './frame.js'
import { Framer } from './framer.js'
import { readHex } from './hex.js'
import { fromListing, LISTING_START } from './listing.js'
import { type Pieces, peek, textOf, wholeText } from './pieces.js'
import { carriedBy, endOfFirstObject, replyIn } from './replies.js'

/** What a user may say that the input is. `document` and `calldata` are hex that is, or holds, documents. */
export const FORMS = ['json', 'hex', 'bson', 'document', 'calldata', 'rpc'] as const
export type Form = (typeof FORMS)[number]

export interface Wishes {
  from?: Form | undefined
  isStrict?: boolean
  /** The input's own `documents`; the documents `inside` it too; or whole `calls`, which end only at a new `0x`. */
  wants: 'documents' | 'inside' | 'calls'
}

/** Bytes that stand where a document should. They are not checked yet. */
export interface Item {
  bytes: Uint8Array
  /** Where they are in the input, for a message. */
  where(): string
  /** What the input was taken for, if these bytes were found inside it, and at which byte. */
  within?: { kind: string; offset: number }
  /** A fault that the bytes alone do not show. With no bytes, it says that there is no document. */
  fault?: BsonError | undefined
}

export interface Reading {
  /** What the input was taken for, such as "a receipt". */
  kind: string
  batches: AsyncIterable<Item[]> | Iterable<Item[]>
}

const HEX_START = /^\s*["']?[\da-f]/i
/** As in `EventLog {` and `AttributeDict({`. */
const PRINTED_START = /^\s*[a-z]\w{0,30}\s*\(?\{/i
/** Enough to tell those from each other. */
const TELLING_START = /^[\s\ufffd]*([^\s\w\ufffd]|\d|\w+[^\w\s(]|\w+[\s(]+\S|\w{32})/

export async function read(source: Pieces, wishes: Wishes): Promise<Reading> {
  const { from, wants } = wishes
  const raw = await decoded(source, from && from === 'bson')
  const looksInside = from === 'calldata' || (wants === 'inside' && from !== 'document')
  const opened = async function* (batches: Reading['batches'], kind: string): AsyncGenerator<Item[]> {
    for await (const batch of batches)
      yield looksInside && wants !== 'calls' ? batch.flatMap((item) => open(item, kind, from)) : batch
  }
  if (raw.isBinary) return { kind: 'binary BSON', batches: opened(framed(raw.pieces), 'ABI data') }

  const [head, pieces] = await peek(raw.pieces, (bytes) => TELLING_START.test(textOf(bytes)))
  const start = textOf(head)
  if (LISTING_START.test(start) && (from === undefined || from === 'calldata')) {
    const [bytes, kind] = [fromListing(await wholeText(pieces)), "an explorer's listing"]
    return { kind, batches: opened([[{ bytes, where: () => 'the listing' }]], kind) }
  }
  const isHex = from ? from !== 'json' && from !== 'rpc' : HEX_START.test(start) && !PRINTED_START.test(start)
  if (!isHex) return readObjects(pieces, wishes)
  const framer = new Framer(wants === 'calls' || from === 'calldata' || from === 'document')
  return { kind: 'hex', batches: opened(hexItems(pieces, framer), 'ABI data') }
}

async function readObjects(source: Pieces, { from, wants, isStrict = false }: Wishes): Promise<Reading> {
  const asJson = (pieces: Pieces): Reading => ({ kind: 'JSON', batches: framed(parseStream(pieces, isStrict)) })
  if (from === 'json' || (wants === 'documents' && from !== 'rpc')) return asJson(source)
  const [head, pieces] = await peek(source, (bytes) => endOfFirstObject(textOf(bytes)) !== undefined)
  // Only the first object decides, so that it does not matter how much has arrived.
  const first = textOf(head).slice(0, endOfFirstObject(textOf(head)))
  const reply = replyIn(first)
  const itemsOf = (text: string, kind: string): Item[] =>
    carriedBy(text).flatMap(({ name, bytes }) =>
      wants === 'calls' ? [{ bytes, where: () => name }] : documentsIn(bytes, kind, name),
    )
  const kind = reply?.kind ?? "a node's answer"
  // What only resembles a node's answer is one if it holds a document.
  if (from !== 'rpc' && !reply?.isCertain && (!reply || itemsOf(first, kind).length === 0)) return asJson(pieces)
  const items = itemsOf(await wholeText(pieces), kind)
  if (items.length === 0) throw new BsonError('InvalidValue', `the input looks like ${kind}, with no document in it`)
  return { kind, batches: [items] }
}

/** The item itself; or, if it is no document, those inside it. */
function open(item: Item, kind: string, from: Form | undefined): Item[] {
  if (from !== 'calldata' && isMeantAsDocument(item.bytes)) return [item]
  const found = documentsIn(item.bytes, kind, kind === 'ABI data' ? 'the ABI data' : 'the listing')
  return found.length > 0
    ? found
    : [{ bytes: new Uint8Array(), where: () => 'the input', fault: noDocumentIn(item.bytes) }]
}

function documentsIn(data: Uint8Array, kind: string, name: string): Item[] {
  const isWhole = data.length > 4 && declaredLength(data) === data.length
  return (isWhole ? [{ offset: 0, bytes: data, fault: undefined }] : findEmbedded(data)).map(({ offset, ...item }) => ({
    ...item,
    where: () => `the document at byte ${offset} of ${name}`,
    within: { kind, offset },
  }))
}

async function* framed(pieces: Pieces): AsyncGenerator<Item[]> {
  const framer = new Framer()
  let count = 0
  const toItem = (bytes: Uint8Array): Item => {
    const number = ++count
    return { bytes, where: () => `document ${number}` }
  }
  for await (const piece of pieces) yield framer.push(piece).map(toItem)
  if (framer.isMidway) yield [toItem(framer.rest())]
}

async function* hexItems(pieces: Pieces, framer: Framer): AsyncGenerator<Item[]> {
  for await (const items of readHex(pieces, framer))
    yield items.map(({ bytes, line, column }) => ({
      bytes,
      where: () => `the document at line ${line}, column ${column}`,
    }))
}
