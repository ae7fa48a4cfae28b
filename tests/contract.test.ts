// The typed contract, on a dev node.

import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Address, Decimal128, decodeError, defineContract, encodeHex } from 'evm-bson'
import { getContract } from 'evm-bson/viem'
import { BaseError } from 'viem'
import { mnemonicToAccount } from 'viem/accounts'
import { Invoice } from '../js/examples/schemas/invoice.js'
import { devNode } from './harness/dev-node.js'
import { compile } from './harness/solidity.js'
import { invoice } from './harness/workloads.js'

const chain = await devNode()
const { client, account } = chain
const artifact = compile('contracts/examples/InvoiceBook.sol', 'InvoiceBook')
const { abi } = artifact
const address = await chain.deploy(artifact)
const book = getContract({ abi, address, client, as: { invoice: Invoice } })

function ownInvoice(seed) {
  const made = invoice(3, seed)
  return { ...made, due: new Date('2100-01-01'), seller: { ...made.seller, wallet: new Address(account) } }
}

test("viem's contract sends, finds and watches documents", async () => {
  const sent = ownInvoice(1)
  const expected = Invoice.decode(Invoice.encode(sent))
  assert.ok((await book.estimateGas.submit([sent])) > 21_000n)
  const { request, result } = await book.simulate.submit([sent])
  assert.equal(result, undefined)
  const watched = new Promise((resolve) => {
    const onLogs = (logs) => resolve([logs, stop()])
    const stop = book.watchEvent.InvoiceSubmitted({ onLogs, fromBlock: 1n })
  })
  await client.waitForTransactionReceipt({ hash: await client.writeContract(request) })
  assert.deepEqual((await watched)[0][0].args, { seller: account, invoice: expected })

  await client.waitForTransactionReceipt({ hash: await book.write.submit([ownInvoice(2)]) })
  assert.notEqual(BigInt(await book.read.hashes([account, sent.id])), 0n)
  const found = await book.getEvents.InvoiceSubmitted({ fromBlock: 0n })
  assert.deepEqual(
    found.map((log) => log.args.invoice.id),
    [sent.id, ownInvoice(2).id],
  )
  assert.deepEqual(await book.getEvents.InvoiceSubmitted({ seller: address }, { fromBlock: 0n }), [])
  const [first] = await defineContract({ abi, as: { invoice: Invoice } }).getLogs({ provider: chain.url, address })
  assert.deepEqual(first.args.invoice, expected)
})

test('a revert names the field that the contract refused', async () => {
  const sent = ownInvoice(3)
  sent.items[2].price = new Decimal128('1.005')
  await assert.rejects(book.write.submit([sent]), { name: 'BsonError', path: 'invoice.items.2.price' })

  const unchecked = getContract({ abi, address, client })
  // With a local key, viem estimates the gas before it sends, and so meets the revert.
  const local = { account: mnemonicToAccount(`${'test '.repeat(11)}junk`) }
  for (const action of ['write', 'simulate', 'estimateGas']) {
    const error = await unchecked[action].submit([sent], local).catch((error) => error)
    assert.ok(error instanceof BaseError, error)
    assert.deepEqual([error.errorName, error.path], ['Inexact', 'items.2.price'])
    assert.match(error.message, /^The contract refused the field "items.2.price": Inexact/)
  }
  const { raw: data } = (await unchecked.simulate.submit([sent]).catch((error) => error)).cause
  for (const document of [sent, encodeHex(sent)]) assert.equal(decodeError({ data, document }).path, 'items.2.price')
  await assert.rejects(book.write.submit([{ ...ownInvoice(4), total: '1' }], local), { errorName: 'WrongTotal' })
})
