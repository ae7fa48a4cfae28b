import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { BsonError } from 'evm-bson'
import fc from 'fast-check'
import { DATA, readData } from '../../tests/harness/data.js'

fc.configureGlobal({ seed: 1, numRuns: 300 })

export const bytes = (hex) => new Uint8Array(Buffer.from(hex.replace(/^0x|\s/g, ''), 'hex'))
export const hex = (data) => `0x${Buffer.from(data).toString('hex')}`
export const nested = (levels) => (levels === 1 ? {} : { a: nested(levels - 1) })

/** Asserts that `run` throws a BsonError with this code and these other properties. */
export function refuses(run, code, place = {}) {
  assert.throws(run, (error) => error instanceof BsonError)
  assert.throws(run, { code, ...place })
}

export function corpus(kind) {
  return readdirSync(`${DATA}/bson-corpus`)
    .filter((name) => name.endsWith('.json'))
    .map((name) => JSON.parse(readData(`bson-corpus/${name}`)))
    .flatMap((file) => (file[kind] ?? []).map((entry) => ({ type: file.bson_type, ...entry })))
}

export function reportedCases(kind) {
  const cases = JSON.parse(readData('reported-cases.json')).filter((entry) => entry.kind === kind)
  assert.ok(cases.length > 0)
  return cases
}
