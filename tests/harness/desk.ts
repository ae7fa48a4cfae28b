// The desk's documents, and a deployed desk to send them to.

import { readFileSync } from 'node:fs'
import { type Document, defineContract, type Hex, type Schema, schema as s, toTypedData } from 'evm-bson'
import type { Chain } from './chain.js'
import { generate } from './generate.js'
import { type Artifact, compile } from './solidity.js'

const FOLDER = 'contracts/examples/desk'
const LATER = new Date('2099-04-01')
const TOKEN =
  'pragma solidity ^0.8.24; contract Token { function transferFrom(address, address, uint256) external pure returns (bool) { return true; } }'

/** One of each document of the first release, for the order `id` between `wallet` and itself. */
export function documentsFor(id: string, wallet: string): Record<string, Document> {
  const party = (name: string) => ({ name, wallet })
  const lines = [
    { sku: 'CABLE-4MM', qty: 120n, unitPrice: '7.25' },
    { sku: 'CLAMP', qty: 40n, unitPrice: '3.25' },
  ]
  return {
    place: {
      id,
      buyer: party('Sample Tools Ltd'),
      seller: party('Example Trading SpA'),
      incoterm: 'FOB',
      deadline: LATER,
      lines,
      total: '1000',
    },
    bill: { id: 'INV-417', orderId: id, due: LATER, amount: '800', tax: '152', memo: 'First delivery' },
    ship: {
      ...{
        id: 'BL-88',
        orderId: id,
        carrier: party('Northern Line'),
        vessel: 'Aurora',
        portOfLoading: 'ITGOA',
        portOfDischarge: 'GBFXT',
      },
      ...{ shippedAt: new Date('2030-02-01'), containers: [{ number: 'NLNU1234565', grossKg: '1840.5' }] },
    },
    credit: { id: 'CN-3', orderId: id, amount: '52', reason: 'short', issuedAt: new Date('2030-03-01') },
    amend: { orderId: id, newTotal: '1200' },
  }
}

/** Which schema each function takes and each event holds. */
export function typesOf(schemas: Document): Document {
  const order = schemas.AnyOrder ?? schemas.PurchaseOrder
  const pairs = [
    ['place', 'Ordered', order],
    ['bill', 'Invoiced', schemas.Invoice],
    ['ship', 'Shipped', schemas.BillOfLading],
    ['credit', 'Credited', schemas.CreditNote],
    ['amend', 'Amended', schemas.Amendment],
  ]
  return {
    ...Object.fromEntries(
      pairs.flatMap(([call, event, type]) => [
        [`${call}.data`, type],
        [`${event}.data`, type],
      ]),
    ),
    'Settled.data': schemas.Receipt,
  }
}

/** The desk, generated from `schemas`, with each of `edits` made to its source. */
export function compileDesk(schemas: Document, edits: [RegExp | string, string][] = []): Artifact {
  const path = `${FOLDER}/Desk.sol`
  const source = edits.reduce((text, [from, to]) => text.replace(from, to), readFileSync(path, 'utf8'))
  const generated = generate(
    'solidity',
    Object.values(schemas).map((type) => s.describe(type)),
    `${FOLDER}/generated`,
  )
  return compile(path, 'Desk', { sources: { ...generated, [path]: source } })
}

export async function deployWithToken(chain: Chain, artifact: Artifact): Promise<Hex> {
  return chain.deploy(artifact, [
    await chain.deploy(compile('Token.sol', 'Token', { sources: { 'Token.sol': TOKEN } })),
  ])
}

export async function signOrder(
  chain: Chain,
  verifyingContract: Hex,
  schema: Schema<Document>,
  value: Document,
): Promise<Hex> {
  const domain = { name: 'Desk', version: '1', chainId: await chain.client.getChainId(), verifyingContract }
  return chain.client.signTypedData(toTypedData({ schema, domain, value }))
}

/** Takes one order through the desk, and gives each call's calldata and receipt. */
export async function runDeal(chain: Chain, { abi }: Artifact, address: Hex, schemas: Document, id: string) {
  const contract = defineContract({ abi, as: typesOf(schemas) })
  const { place = {}, ...others } = documentsFor(id, chain.account)
  const calls: [string, unknown[]][] = [
    ['place', [place, await signOrder(chain, address, schemas.PurchaseOrder, place)]],
    ...Object.entries(others).map(([name, value]): [string, unknown[]] => [name, [value]]),
    ['settle', [id]],
  ]
  const sent = []
  for (const [functionName, args] of calls) {
    const data = contract.encodeCalldata({ functionName, args })
    sent.push({ functionName, data, receipt: await chain.send(address, data) })
  }
  return sent
}
