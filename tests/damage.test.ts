// What the page and the command make of a document that is cut, or has one wrong byte.

import assert from 'node:assert/strict'
import { test } from 'node:test'
import { inspect } from 'node:util'
import { Contract, JsonRpcProvider } from 'ethers'
import { encode, encodeHex, schema as s } from 'evm-bson'
import { bytesToHex } from 'viem'
import { Invoice } from '../js/examples/schemas/invoice.js'
import { findingsOf } from '../js/inspector/findings.js'
import { analyse, namesTo } from '../js/inspector/model.js'
import { devNode } from './harness/dev-node.js'
import { Random } from './harness/schemas/random.js'
import { compile } from './harness/solidity.js'
import { invoice, WORKLOADS } from './harness/workloads.js'

const chain = await devNode()
const bytes = encode(WORKLOADS.invoice())
const hex = bytesToHex(bytes)

async function shown(text, { schema = '', revert = '' } = {}) {
  const analysis = await analyse(text, undefined)
  const findings = findingsOf(analysis, schema, revert)
  const fields = analysis.payloads[0]?.fields.slice(1)
  return { ...analysis, fields, findings, marks: findings.flatMap(({ place }) => place?.bytes ?? []) }
}

const whole = (await shown(hex)).fields
const spelt = (field) => `${namesTo(field).join('.')} ${field.element.type} ${field.element.text}`
const before = (fields, offset) => fields.filter(({ element }) => (element.body || element.end) <= offset).map(spelt)
const withByte = (at, value) => bytesToHex(bytes.with(at, value))

test('cut at any digit, it is one document, with the fields before the cut, and the cut is marked', async () => {
  for (let digits = 1; digits < 2 * bytes.length; digits++) {
    const { payloads, fields, marks, kind } = await shown(hex.slice(0, 2 + digits))
    const at = digits >> 1
    assert.deepEqual(
      [digits, payloads.length, kind, marks, fields.map(spelt)],
      [digits, 1, 'hex', [at], before(whole, at)],
    )
  }
})

test('with any length, type or terminator changed, it is one document, and that byte is marked', async () => {
  const length = (start) => [0, 1, 2, 3].map((place) => start + place)
  const places = whole.flatMap(({ element: { start, payload, end, type } }) => [
    ...[start, payload - 1],
    ...(['string', 'document', 'array'].includes(type)
      ? [...length(payload), end - 1]
      : type === 'binary'
        ? length(payload)
        : []),
  ])
  const random = new Random(1)
  let damaged = 0
  for (const at of [...length(0), bytes.length - 1, ...places]) {
    for (const value of [bytes[at] ^ 1, (bytes[at] + 1 + random.below(255)) % 256]) {
      const { payloads, fields, marks, findings } = await shown(withByte(at, value))
      const label = `${value} at ${at}: ${findings[0]?.text}`
      assert.equal(payloads.length, 1, label)
      // Some changes give another sound document, as that of a date to an int64 does.
      if (payloads[0].error === undefined) continue
      damaged++
      assert.ok(marks.includes(at), label)
      const first = Math.min(...marks)
      assert.deepEqual(before(fields, first), before(whole, first), label)
      assert.deepEqual(fields.map(spelt), whole.slice(0, fields.length).map(spelt), label)
      assert.equal(/; either/.test(findings[0].text), payloads[0].causes.length > 1, label)
    }
  }
  assert.ok(damaged > 500)
})

test("the message names the cause, beside the error's own offset", async () => {
  const { start, end } = whole.find(({ element }) => element.name === 'items').element
  for (const [text, message] of [
    [withByte(1, 3), /length, at bytes 0 to 3, says 784 and should say 1040/],
    [hex.slice(0, 1002), /cut at byte 500, in field "items\.2\./],
    [withByte(end - 1, 1), new RegExp(`"items", at byte ${start}; byte ${end - 1}, the zero that closes "items"`)],
  ])
    assert.match((await shown(text)).findings[0].text, message)
  assert.equal((await shown(withByte(end - 1, 1))).fields.length, whole.length)
})

test('a revert is blamed on one of several documents only if the others are ruled out', async () => {
  const Line = s.document({ sku: s.string(), price: s.int64() })
  const schema = JSON.stringify(s.describe(s.document({ lines: s.array(Line) })))
  const [good, wrong, short] = [{ price: 1n }, { price: new Date(1) }, {}].map((more) =>
    encodeHex({
      lines: [
        { sku: 'a', price: 2n },
        { sku: 'b', ...more },
      ],
    }),
  )
  const last = async (text, options) => {
    const { findings, payloads } = await shown(text, options)
    const { place, text: message } = findings.at(-1)
    return [payloads.indexOf(place?.payload), message]
  }
  const [index, message] = await last(`${good} ${wrong}`, { revert: 'WrongType(67)' })
  assert.equal(index, -1)
  assert.match(message, /could be in field "lines.1.price".*, or in field "lines.1.price"/)
  assert.equal((await last(`${good} ${wrong}`, { revert: 'WrongType(67)', schema }))[0], 1)
  assert.match(`${await last(`${good} ${short}`, { revert: 'MissingField("price")' })}`, /^1,.*in field "lines.1"/)
})

test("viem's and ethers' messages are revert data, with or without the errors in the ABI", async (t) => {
  const book = compile('contracts/examples/InvoiceBook.sol', 'InvoiceBook')
  const address = await chain.deploy(book)
  const provider = new JsonRpcProvider(chain.url)
  t.after(() => provider.destroy())
  const sound = Invoice.decode(Invoice.encode(invoice(2)))
  for (const [change, place] of [
    [{ nonce: 'one' }, /WrongType\(\d+\), in field "nonce"/],
    [{ seller: { ...sound.seller, city: undefined } }, /MissingField\("city"\), in field "seller"/],
  ]) {
    const payload = encodeHex({ ...sound, ...change })
    for (const abi of [book.abi, book.abi.filter(({ type }) => type !== 'error')]) {
      for (const call of [
        () => chain.client.simulateContract({ abi, address, functionName: 'submit', args: [payload] }),
        () => new Contract(address, abi, provider).submit.staticCall(payload),
      ]) {
        const error = await call().catch((error) => error)
        // Where ethers knows the error, its message leaves the argument out.
        if (error.revert)
          assert.match((await shown(payload, { revert: error.message })).findings[0].text, /whole error/)
        const revert = error.revert ? inspect(error) : error.message
        assert.match((await shown(payload, { revert })).findings[0].text, place, revert)
      }
    }
  }
})
