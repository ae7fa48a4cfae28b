// Outside evidence: MongoDB's corpus, reported cases, and real mongoexport output.

import assert from 'node:assert/strict'
import { test } from 'node:test'
import { runInNewContext, runInThisContext } from 'node:vm'
import * as BSON from 'bson'
import { BsonError, Decimal128, decode, encode, encodeHex, fromJson, toJson, validate } from 'evm-bson'
import { needsData, readData } from '../../tests/harness/data.js'
import { bytes, corpus, hex, reportedCases } from './helpers.js'

/** JSON with every number kept as its text, so that no digit escapes the comparison. */
const exact = (text) =>
  JSON.stringify(
    JSON.parse(text.replace(/"(?:[^"\\]|\\.)*"|(-?\d[\w.+-]*)/g, (all, number) => (number ? `"#${number}"` : all))),
  )

function check({ id, expected }, run) {
  if (expected === null) assert.throws(run, BsonError, id)
  else assert.equal(run(), expected, id)
}

test('all 728 valid cases come back byte for byte', needsData, () => {
  assert.equal(corpus('valid').length, 728)
  for (const { canonical_bson, description } of corpus('valid')) {
    validate(`0x${canonical_bson}`)
    assert.deepEqual(encode(decode(bytes(canonical_bson), { lossless: true })), bytes(canonical_bson), description)
  }
})

test('all 75 decode errors are refused', needsData, () => {
  assert.equal(corpus('decodeErrors').length, 75)
  for (const { bson, description } of corpus('decodeErrors')) {
    for (const read of [decode, validate, toJson]) assert.throws(() => read(bytes(bson)), BsonError, description)
  }
})

test('every text case passes in both directions', needsData, () => {
  for (const entry of corpus('valid')) {
    const source = bytes(entry.canonical_bson)
    assert.equal(exact(toJson(source, { mode: 'canonical' })), exact(entry.canonical_extjson))
    if (entry.relaxed_extjson) assert.equal(exact(toJson(source)), exact(entry.relaxed_extjson))
    for (const text of entry.lossy ? [] : [entry.canonical_extjson, entry.degenerate_extjson].filter(Boolean)) {
      assert.deepEqual(fromJson(text, { strict: true }), source, text)
    }
  }
})

test('all 180 parse errors are refused under strict', needsData, () => {
  assert.equal(corpus('parseErrors').length, 180)
  for (const { type, string } of corpus('parseErrors')) {
    assert.throws(
      () => (type === '0x13' ? new Decimal128(string) : fromJson(string, { strict: true })),
      BsonError,
      string,
    )
  }
})

test('the reported cases pass', needsData, () => {
  for (const entry of reportedCases('text_to_bson')) check(entry, () => hex(fromJson(entry.input)).slice(2))
  for (const entry of reportedCases('bson_to_text'))
    check(entry, () => toJson(bytes(entry.input), { mode: entry.mode }))
  for (const entry of reportedCases('js_roundtrip'))
    check(entry, () => encodeHex(decode(bytes(entry.input), { lossless: true })).slice(2))
  for (const entry of reportedCases('js_encode')) {
    for (const evaluate of [runInThisContext, runInNewContext])
      check(entry, () => encodeHex(evaluate(entry.input)).slice(2))
  }
})

test('mongoexport output gives the same bytes as npm bson', needsData, () => {
  const lines = `${readData('workloads/mongoexport.jsonl')}`.trim().split('\n')
  assert.equal(lines.length, 120)
  for (const line of lines)
    assert.equal(hex(fromJson(line)), hex(BSON.serialize(BSON.EJSON.parse(line, { relaxed: false }))))
})
