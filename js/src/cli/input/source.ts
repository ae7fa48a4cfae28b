// Where input comes from, and what it is.

import { createReadStream, existsSync, statSync } from 'node:fs'
import { BsonError } from '../../base/error.js'
import { UsageError } from '../command.js'
import { progress } from '../terminal.js'

export type Pieces = AsyncIterable<Buffer>
export type Form = 'json' | 'hex' | 'bson'

/** An operand's bytes: standard input for `-` or none, a file if there is one of that name, else its own text. */
export async function* openSource(operand: string | undefined): AsyncGenerator<Buffer> {
  const isStandard = operand === undefined || operand === '-'
  if (operand === undefined && process.stdin.isTTY) throw new UsageError('give an argument, a file, or standard input')
  if (!isStandard && !existsSync(operand) && /^\s*([{[]|0x|[\da-f\s]{10,}$)/i.test(operand)) {
    yield Buffer.from(operand)
    return
  }
  const total = isStandard ? 0 : statSync(operand).size
  let done = 0
  for await (const piece of isStandard ? process.stdin : createReadStream(operand)) {
    done += piece.length
    progress.show(() => `${(done / 1e6).toFixed(1)} MB${total ? `, ${Math.floor((100 * done) / total)}%` : ''}`)
    yield piece
  }
}

/** Tells the form from the first bytes. Text comes back as UTF-8. */
export async function recognise(source: Pieces, form: Form | undefined): Promise<{ form: Form; pieces: Pieces }> {
  const [head, raw] = await peek(source, (bytes) => bytes.length >= 6)
  if (head[0] === 0x1f && head[1] === 0x8b && head[2] === 8 && !isBsonType(head[4])) {
    throw new BsonError('InvalidValue', 'the input is compressed: pipe it through gunzip')
  }
  const encoding = form === 'bson' ? undefined : utf16Of(head)
  // No document is larger than 2^24 bytes, and no text has such a fourth byte.
  if (form === 'bson' || (!form && !encoding && (head[3] ?? 2) <= 1)) return { form: 'bson', pieces: raw }
  const [start, pieces] = await peek(encoding ? fromUtf16(raw, encoding) : raw, (bytes) =>
    /[^\s\ufffd]/.test(bytes.toString()),
  )
  return { form: form ?? (/^\s*["']?[\da-f]/i.test(start.toString()) ? 'hex' : 'json'), pieces }
}

/** A whole source as text. */
export async function readText(operand: string | undefined): Promise<string> {
  return (await readAll((await recognise(openSource(operand), 'json')).pieces)).toString().replace(/^\ufeff/, '')
}

async function readAll(pieces: Pieces): Promise<Buffer> {
  const all = []
  for await (const piece of pieces) all.push(piece)
  return Buffer.concat(all)
}

/** The first bytes, and the whole source again. */
async function peek(source: Pieces, isEnough: (bytes: Buffer) => boolean): Promise<[Buffer, Pieces]> {
  const iterator = source[Symbol.asyncIterator]()
  let head = Buffer.alloc(0)
  while (!isEnough(head) && head.length < 1 << 20) {
    const { done, value } = await iterator.next()
    if (done) break
    head = Buffer.concat([head, value])
  }
  async function* whole(): AsyncGenerator<Buffer> {
    yield head
    yield* { [Symbol.asyncIterator]: () => iterator }
  }
  return [head, whole()]
}

function isBsonType(byte = 0): boolean {
  return (byte >= 0x01 && byte <= 0x13) || byte === 0x7f || byte === 0xff
}

/** A document's length can look like a mark or a character, but then its first type and name do not. */
function utf16Of([first, second, third = 0, fourth, fifth, sixth]: Buffer): string | undefined {
  if ((first === 0xfe && second === 0xff && (fourth ?? 2) > 1) || (first === 0 && third === 0 && (fourth ?? 0) > 1))
    return 'utf-16be'
  const hasMark = first === 0xff && second === 0xfe
  if (hasMark && fourth === undefined) return 'utf-16le'
  const isText = (hasMark || second === 0) && third >= 0x09 && fourth === 0 && !(isBsonType(fifth) && sixth !== 0)
  return isText ? 'utf-16le' : undefined
}

async function* fromUtf16(pieces: Pieces, encoding: string): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding, { fatal: true })
  const convert = (piece?: Buffer): Buffer => {
    try {
      return Buffer.from(decoder.decode(piece, { stream: piece !== undefined }))
    } catch {
      throw new BsonError('InvalidUtf8', 'the input starts as UTF-16 but is not valid UTF-16')
    }
  }
  for await (const piece of pieces) yield convert(piece)
  yield convert()
}
