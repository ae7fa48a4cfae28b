// Version 2 of a schema adds one field and renames another. Old and new senders, contracts and readers all meet.

import { deepStrictEqual } from 'node:assert'
import { inspect } from 'node:util'
import { decodeLog, encodeCalldata, type RawLog } from 'evm-bson'
import { compile } from '../../tests/harness/solidity.js'
import { Receipt as V1 } from './schemas/receipt.js'
import { Receipt as V2 } from './schemas/receipt-v2.js'
import { withChain } from './setup.js'

await withChain(async (chain) => {
  const [payer, paidAt] = [chain.account, new Date('2030-04-01')]
  const payloads = [
    V1.encode({ payer, amount: '950', memo: 'rent' }),
    V2.encode({ payer, amount: '950', note: 'rent', paidAt }),
  ]

  for (const contract of [1, 2]) {
    const artifact = compile(`contracts/examples/ReceiptsV${contract}.sol`, `ReceiptsV${contract}`)
    const [{ abi }, address] = [artifact, await chain.deploy(artifact)]
    for (const [sender, payload] of payloads.entries()) {
      const { logs } = await chain.send(address, encodeCalldata({ abi, functionName: 'record', args: [payload] }))
      for (const [reader, as] of [V1, V2].entries()) {
        const { text, cents, receipt } = decodeLog({ abi, ...(logs[0] as RawLog), as }).args
        deepStrictEqual([text, cents, receipt.memo ?? receipt.note], ['rent', 95_000n, 'rent'])
        // Even an old contract emits the bytes that it was sent, so a new reader still gets the new field.
        deepStrictEqual(receipt.paidAt, sender === 1 && reader === 1 ? paidAt : undefined)
        const shown = inspect({ ...receipt, payer: '…' }, { breakLength: Infinity })
        console.log(`sender v${sender + 1}, contract v${contract}, reader v${reader + 1}: ${shown}`)
      }
    }
  }
})
