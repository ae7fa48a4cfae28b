// Any input as a stream of documents.

import { BsonError, choose } from '../../base/error.js'
import { parseStream } from '../../json/stream.js'
import type { Flags, Option } from '../command.js'
import { warn } from '../terminal.js'
import { Framer } from './framer.js'
import { readHex } from './hex.js'
import { type Form, openSource, type Pieces, recognise } from './source.js'

const EMPTY = 'the input holds no document'

export const INPUT_OPTIONS: Record<string, Option> = {
  from: { value: 'FORM', help: 'json, hex or bson. Default: told from the input' },
  strict: { help: 'Refuse legacy and shell syntax in JSON' },
}

/** Bytes that stand where a document should. They are not checked yet. */
export interface Item {
  bytes: Buffer
  /** Where they are in the input, for a message. */
  where: () => string
}

interface Expectations {
  /** Calldata has no length prefix, so it ends only at a new `0x`. */
  isCalldata?: boolean
  /** An empty collection converts to nothing, which then is a warning and no error. */
  mayBeEmpty?: boolean
}

/** The documents of each operand, in batches. */
export async function* readDocuments(
  flags: Flags,
  operands: string[],
  expected: Expectations = {},
): AsyncGenerator<Item[]> {
  const forms: (Form | undefined)[] = [undefined, 'json', 'hex', 'bson']
  const given = forms[choose('--from', flags.from, forms)]
  for (const operand of operands.length > 0 ? operands : [undefined]) {
    const file = operands.length > 1 ? `${operand?.slice(0, 80)}: ` : ''
    try {
      const { form, pieces } = await recognise(openSource(operand), given)
      const batches =
        form === 'hex'
          ? hexItems(pieces, new Framer(expected.isCalldata), file)
          : framedItems(form === 'json' ? parseStream(pieces, flags.strict === true) : pieces, file)
      let isEmpty = true
      for await (const batch of batches) {
        isEmpty &&= batch.length === 0
        yield batch
      }
      if (isEmpty && !expected.mayBeEmpty) throw new BsonError('Truncated', EMPTY)
      if (isEmpty) warn(file + EMPTY)
    } catch (error) {
      throw at(error, file)
    }
  }
}

/** Runs `handle` on each document and joins its results. What came before a fault is still written. */
export async function* mapDocuments<T>(
  items: AsyncIterable<Item[]>,
  handle: (bytes: Buffer) => T,
  join: (results: T[]) => T,
): AsyncGenerator<T> {
  for await (const batch of items) {
    const results: T[] = []
    try {
      for (const { bytes } of batch) results.push(handle(bytes))
    } catch (error) {
      throw at(error, `${batch[results.length]?.where()}: `)
    } finally {
      if (results.length > 0) yield join(results)
    }
  }
}

export function lines(items: AsyncIterable<Item[]>, handle: (bytes: Buffer) => string): AsyncGenerator<string> {
  return mapDocuments(items, handle, (results) => `${results.join('\n')}\n`)
}

function at(error: unknown, prefix: string): unknown {
  return error instanceof BsonError && prefix ? new BsonError(error.code, prefix + error.message) : error
}

async function* framedItems(pieces: AsyncIterable<Uint8Array>, file: string): AsyncGenerator<Item[]> {
  const framer = new Framer()
  let count = 0
  const toItem = (bytes: Buffer): Item => {
    const number = ++count
    return { bytes, where: () => `${file}document ${number}` }
  }
  for await (const piece of pieces) yield framer.push(piece).map(toItem)
  if (framer.isMidway) yield [toItem(framer.rest())]
}

async function* hexItems(pieces: Pieces, framer: Framer, file: string): AsyncGenerator<Item[]> {
  let start = { line: 1, column: 1 }
  const toItem = (bytes: Buffer): Item => {
    const { line, column } = start
    return { bytes, where: () => `${file}the document at line ${line}, column ${column}` }
  }
  for await (const runs of readHex(pieces)) {
    yield runs.flatMap((run) => {
      // A new `0x` ends what came before it, so a short document cannot swallow the next.
      const cut = run.isPrefixed && framer.isMidway ? [toItem(framer.rest())] : []
      if (!framer.isMidway) start = run
      return [...cut, ...framer.push(run.bytes).map(toItem)]
    })
  }
  if (framer.isMidway) yield [toItem(framer.rest())]
}
