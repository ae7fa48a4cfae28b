// `make demo`: an invoice goes into a contract as one `bytes` argument, and comes back out of its event.

import { deepStrictEqual } from 'node:assert'
import { inspect } from 'node:util'
import { Address, Decimal128, decodeLogs, encodeCalldata } from 'evm-bson'
import { compile } from '../../tools/solidity.js'
import { withChain } from './setup.js'

const DAY = 86_400_000

await withChain(async (chain) => {
  const book = compile('contracts/examples/InvoiceBook.sol', 'InvoiceBook')
  const address = await chain.deploy(book)
  console.log(`Deployed InvoiceBook at ${address}`)

  const invoice = {
    id: 'INV-417',
    due: new Date(Date.now() + 30 * DAY),
    seller: { name: 'Example Supply GmbH', city: 'Zürich', wallet: new Address(chain.account) },
    items: [
      { sku: 'WIRE-2MM', qty: 3, price: new Decimal128('760.45') },
      { sku: 'FREIGHT', qty: 1, price: new Decimal128('19.90') },
    ],
    total: new Decimal128('2301.25'),
    depositWei: 25n * 10n ** 18n,
  }
  const receipt = await chain.send(address, encodeCalldata({ abi: book.abi, functionName: 'submit', args: [invoice] }))
  console.log(`It checked the seller, the date and the total, and stored the invoice, for ${receipt.gasUsed} gas`)

  for (const { eventName, args } of decodeLogs({ abi: book.abi, logs: receipt.logs })) {
    console.log(`\n${eventName}:`)
    console.log(inspect(args.invoice, { depth: null, colors: process.stdout.isTTY }))
    deepStrictEqual(args.invoice, invoice)
    console.log('\nThat is the object that was sent.')
  }
})
