// The typed contract. It is compiled, never run.

import { type Decimal128, type Document, defineContract, type Hex, schema as s } from 'evm-bson'
import { getContract } from 'evm-bson/viem'
import { type Client, parseAbi } from 'viem'

declare const client: Client
declare const json: { type: string; name: string }[]
declare function are<T>(...values: NoInfer<T>[]): void

const Bill = s.document({ total: s.decimal(), note: s.string().optional() })
const signatures = [
  'constructor(bytes bill)',
  'function submit(bytes bill, uint8 fee)',
  'function batch((uint256 id, bytes bill)[] rows)',
  'function latest() view returns (bytes bill)',
  'function both(address who) view returns (bytes bill, bytes proof)',
  'event Billed(address indexed seller, bytes bill)',
  'event Paid(uint256 amount, bytes indexed bill)',
] as const
const abi = parseAbi(signatures)
const log = { data: '0x', topics: [] }
const bill = { total: '1.50' }

const book = defineContract({ abi, as: { bill: Bill } })
are<Hex>(
  book.encodeCalldata({ functionName: 'submit', args: [bill, 1] }),
  book.encodeCalldata({ functionName: 'latest' }),
)
book.encodeCalldata({ functionName: 'batch', args: [[{ id: 1n, bill }]] })
book.encodeCalldata({ functionName: 'submit(bytes,uint8)', args: [Bill.encode(bill), '1'] })
book.encodeDeployData({ bytecode: '0x', args: [bill] })
// @ts-expect-error there is no such function
book.encodeCalldata({ functionName: 'sumbit', args: [bill, 1] })
// @ts-expect-error an argument is missing
book.encodeCalldata({ functionName: 'submit', args: [bill] })
// @ts-expect-error all arguments are missing
book.encodeCalldata({ functionName: 'submit' })
// @ts-expect-error a number is no exact decimal
book.encodeCalldata({ functionName: 'batch', args: [[{ id: 1n, bill: { total: 1.5 } }]] })
// @ts-expect-error there is no such field
book.encodeCalldata({ functionName: 'submit', args: [{ total: '1', noet: '' }, 1] })
// @ts-expect-error the constructor takes a bill
book.encodeDeployData({ bytecode: '0x', args: [5] })
// @ts-expect-error there is no such event
book.decodeLog({ ...log, eventName: 'Biled' })
// @ts-expect-error a list of signatures is typed too
defineContract({ abi: signatures }).encodeCalldata({ functionName: 'sumbit', args: [bill, 1] })

const latest = book.decodeResult({ functionName: 'latest', data: '0x' })
are<Decimal128>(latest.total, book.decodeLog({ ...log, eventName: 'Billed' }).args.bill.total)
// @ts-expect-error there is no such field
latest.totl
are<Document | Hex>(book.decodeResult({ functionName: 'both', data: '0x' })[1])
const call = book.decodeCalldata({ data: '0x' })
if (call.functionName === 'submit') are<Decimal128>(call.args[0].total)

for await (const event of book.watchLogs({ provider: '' })) {
  if (event.eventName === 'Billed') are<Decimal128>(event.args.bill.total)
  if (event.eventName === 'Paid') are<[bigint, Hex]>([event.args.amount, event.args.bill])
  // @ts-expect-error only Paid has an amount
  if (event.eventName === 'Billed') event.args.amount
  // @ts-expect-error a log that failed has no arguments
  event.args.bill
}

// An ABI whose text the compiler does not know is loose.
const loose = defineContract({ abi: json })
loose.encodeCalldata({ functionName: 'anything', args: [1] })
are<string>(loose.decodeLog(log).args.anything, loose.decodeResult({ functionName: 'any', data: '0x' }))

const contract = getContract({ abi, address: '0x', client, as: { bill: Bill } })
are<Hex>(await contract.write.submit([bill, 1], { gas: 1n }))
are<Decimal128>((await contract.read.latest()).total, (await contract.read.both(['0x']))[0].total)
are<Decimal128 | undefined>((await contract.getEvents.Billed({ seller: '0x' }))[0]?.args?.bill.total)
contract.watchEvent.Paid({ onLogs: (logs) => are<bigint | undefined>(logs[0]?.args?.amount) })
// @ts-expect-error latest only reads
contract.write.latest()
// @ts-expect-error the total is missing
contract.write.submit([{}, 1])
// @ts-expect-error there is no such event
contract.getEvents.Biled()
