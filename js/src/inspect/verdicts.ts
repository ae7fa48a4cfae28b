// Whether a document fits a schema, and where a contract refused it.

import { decodeError } from '../abi/errors.js'
import { BsonError } from '../base/error.js'
import type { Loose } from '../base/types.js'
import type { Schema } from '../schema/schema.js'

/** Why `bytes` does not fit, at the field's byte. For a missing field that is the byte of its parent. */
export function misfit(bytes: Uint8Array, schema: Schema<Loose>): BsonError | undefined {
  try {
    schema.decode(bytes)
    return undefined
  } catch (error) {
    if (!(error instanceof BsonError)) throw error
    return error
  }
}

export interface Revert {
  /** As in `OutOfRange(33)`. */
  text: string
  /** The byte that it names, if it names one, and the field there. */
  offset?: number
  path?: string
}

/** `pasted` may be a client's whole message. The last hex in it that is a known error counts. */
export function revertOf(pasted: string, document: Uint8Array): Revert {
  const candidates = pasted.match(/(?<!\w)(0x)?[\da-f]{8}([\da-f]{64})*(?!\w)/gi) ?? []
  let failure: unknown = new BsonError('InvalidHex', 'revert data is hex: a selector, and whole words after it')
  for (const hex of candidates.reverse()) {
    try {
      const { errorName, args = [], path } = decodeError({ data: hex.replace(/^(0x)?/i, '0x'), document })
      const text = `${errorName}(${args.map((value: unknown) => (typeof value === 'string' ? JSON.stringify(value) : value))})`
      const namesByte = errorName !== 'Panic' && typeof args[0] === 'bigint'
      return { text, ...(namesByte && { offset: Number(args[0]) }), ...(path !== undefined && { path }) }
    } catch (error) {
      failure = error
    }
  }
  throw failure
}

export function describeRevert({ text, offset, path }: Revert, size: number): string {
  if (offset === undefined) return `the contract reverted with ${text}, which names no byte`
  if (offset > size) return `the contract reverted with ${text}, which is beyond this document's ${size} bytes`
  return `the contract reverted with ${text}${path === undefined ? '' : `, in field ${JSON.stringify(path)}`}, at byte ${offset}`
}
