// What is wrong with the input, and at which bytes.

import { BsonError } from '../src/base/error.js'
import { explain } from '../src/inspect/damage.js'
import { blame, revertOf } from '../src/inspect/reverts.js'
import { misfit } from '../src/inspect/verdicts.js'
import { EJSON } from '../src/json/ejson.js'
import { fromDescription } from '../src/schema/from-description.js'
import type { Analysis, Field, Payload } from './model.js'

export interface Finding {
  text: string
  isGood?: boolean
  error?: BsonError
  /** `offset` is in the field that is blamed, and `bytes` are those that are wrong. */
  place?: { payload: Payload; offset: number; bytes: number[] } | undefined
}

export function findingsOf(analysis: Analysis, description: string, pasted: string): Finding[] {
  const { payloads, errors } = analysis
  const damaged = payloads.flatMap((payload) => (payload.error ? [about(payload, payload.error, payloads)] : []))
  const own = [...damaged, ...checked('The schema', description, () => schemaFindings(payloads, description))]
  const reverts = checked('The revert data', pasted, () => revertFindings(payloads, own, pasted))
  return [...own, ...errors.map(({ code, message }) => ({ text: `${code}: ${message}` })), ...reverts]
}

function schemaFindings(payloads: Payload[], description: string): Finding[] {
  const schema = fromDescription(EJSON.parse(description))
  const sound = payloads.filter(({ error }) => !error)
  const misfits = sound.flatMap((payload) => {
    const error = misfit(payload.bytes, schema)
    return error ? [about(payload, error, payloads, 'Does not fit the schema. ')] : []
  })
  if (misfits.length > 0 || sound.length === 0 || sound.length < payloads.length) return misfits
  return [{ text: `${sound.length === 1 ? 'The document fits' : 'Every document fits'} the schema.`, isGood: true }]
}

function revertFindings(payloads: Payload[], faults: Finding[], pasted: string): Finding[] {
  if (payloads.length === 0) return []
  const errors = new Map(faults.map(({ place, error }) => [place?.payload, error]))
  const suspects = payloads.map((payload) => ({
    payload,
    top: (payload.fields[0] as Field).element,
    where: payload.where,
    error: errors.get(payload),
  }))
  const { text, place } = blame(revertOf(pasted), suspects)
  const marked = place && { payload: place.suspect.payload, offset: place.offset, bytes: [place.offset] }
  return [{ text: text.replace(/^t/, 'T'), place: marked }]
}

function about(payload: Payload, error: BsonError, all: Payload[], prefix = ''): Finding {
  const { causes } = payload
  const bytes = causes.flatMap(({ start, end }) => Array.from({ length: end - start }, (_, index) => start + index))
  // An offset of zero names the whole document, so a cause says more.
  const offset = error.offset || (bytes[0] ?? error.offset ?? payload.bytes.length)
  return {
    text: `${prefix}${error.code}: ${explain({ error, causes })}${all.length > 1 ? ` (${payload.where})` : ''}`,
    error,
    place: { payload, offset, bytes: bytes.length > 0 ? bytes : [offset] },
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
