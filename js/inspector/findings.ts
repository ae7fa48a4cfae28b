// What is wrong with the input, and at which bytes.

import { BsonError } from '../src/base/error.js'
import { describeRevert, misfit, revertOf } from '../src/inspect/verdicts.js'
import { fromDescription } from '../src/schema/from-description.js'
import type { Analysis, Payload } from './model.js'

export interface Finding {
  text: string
  isGood?: boolean
  place?: { payload: Payload; offset: number } | undefined
}

export function faultsOf({ errors, payloads }: Analysis): Finding[] {
  const damaged = payloads.flatMap((payload) => (payload.error ? [about(payload, payload.error, payloads)] : []))
  return [...damaged, ...errors.map(({ code, message }) => ({ text: `${code}: ${message}` }))]
}

export function schemaFindings({ payloads }: Analysis, description: string): Finding[] {
  return checked('The schema', description, () => {
    const schema = fromDescription(description)
    const sound = payloads.filter(({ error }) => !error)
    const misfits = sound.flatMap((payload) => {
      const error = misfit(payload.bytes, schema)
      return error ? [about(payload, error, payloads, 'Does not fit the schema. ')] : []
    })
    if (misfits.length > 0 || sound.length === 0 || sound.length < payloads.length) return misfits
    return [{ text: `${sound.length === 1 ? 'The document fits' : 'Every document fits'} the schema.`, isGood: true }]
  })
}

/** Revert data does not say which document it means, so it is read against the selected one. */
export function revertFindings(payload: Payload | undefined, pasted: string): Finding[] {
  return checked('The revert data', pasted, () => {
    if (payload === undefined) return []
    const revert = revertOf(pasted, payload.bytes)
    const { offset = Infinity } = revert
    const text = describeRevert(revert, payload.bytes.length).replace(/^t/, 'T')
    return [{ text, place: offset <= payload.bytes.length ? { payload, offset } : undefined }]
  })
}

function about(payload: Payload, { code, message, offset = 0 }: BsonError, all: Payload[], prefix = ''): Finding {
  return {
    text: `${prefix}${code}: ${message}${all.length > 1 ? ` (${payload.where})` : ''}`,
    place: { payload, offset },
  }
}

function checked(what: string, text: string, find: () => Finding[]): Finding[] {
  try {
    return text.trim() === '' ? [] : find()
  } catch (error) {
    if (!(error instanceof BsonError)) throw error
    return [{ text: `${what} cannot be read: ${error.message}` }]
  }
}
