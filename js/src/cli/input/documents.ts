// A command's operands as a stream of documents.

import { BsonError, choose } from '../../base/error.js'
import { FORMS, type Item, read, type Wishes } from '../../inspect/reader.js'
import type { Flags, Option } from '../command.js'
import { warn } from '../terminal.js'
import { openSource } from './source.js'

const EMPTY = 'the input holds no document'

export const INPUT_OPTIONS: Record<string, Option> = {
  from: { value: 'FORM', help: `${FORMS.join(', ')}. Default: told from the input` },
  strict: { help: 'Refuse legacy and shell syntax in JSON' },
}

interface Expectations {
  wants?: Wishes['wants']
  /** An empty collection converts to nothing, which then is a warning and no error. */
  mayBeEmpty?: boolean
}

/** The documents of each operand, in batches. */
export async function* readDocuments(
  flags: Flags,
  operands: string[],
  { wants = 'documents', mayBeEmpty }: Expectations = {},
): AsyncGenerator<Item[]> {
  const forms = [undefined, ...FORMS]
  const wishes = { from: forms[choose('--from', flags.from, forms)], isStrict: flags.strict === true, wants }
  for (const operand of operands.length > 0 ? operands : [undefined]) {
    const file = operands.length > 1 ? `${operand?.slice(0, 80)}: ` : ''
    try {
      let isEmpty = true
      for await (const batch of (await read(openSource(operand), wishes)).batches) {
        isEmpty &&= batch.length === 0
        for (const { within, where } of batch) {
          if (within) warn(`the input looks like ${within.kind}; showing ${where()}`)
        }
        yield file ? batch.map((item) => ({ ...item, where: () => file + item.where() })) : batch
      }
      // A failed command before this one in a pipe must not empty a file.
      if (isEmpty && (!mayBeEmpty || (flags.output ?? '-') !== '-')) throw new BsonError('Truncated', EMPTY)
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
      for (const { bytes, fault } of batch) {
        if (fault) throw fault
        results.push(handle(asBuffer(bytes)))
      }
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

export function asBuffer({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length)
}

function at(error: unknown, prefix: string): unknown {
  return error instanceof BsonError && prefix ? new BsonError(error.code, prefix + error.message) : error
}
