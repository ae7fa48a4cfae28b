// The desk's second release. Payloads of the first may still be in flight.

import { schema as s } from 'evm-bson'
import { Line, Party, PurchaseOrder } from './desk.js'

export { Amendment, BillOfLading, Container, CreditNote, Line, Party, PurchaseOrder, Receipt } from './desk.js'

const usdc = s.decimal({ scale: 6, min: '0' })
const id = s.string({ max: 32 })

/** Any change to a signed type voids its signatures, so the new order is a type of its own. */
export const PurchaseOrderV2 = s.document(
  {
    id,
    buyer: Party,
    seller: Party,
    deadline: s.date(),
    lines: s.array(Line, { max: 50 }),
    freight: usdc,
    total: usdc,
  },
  { name: 'PurchaseOrderV2' },
)

export const AnyOrder = s.versions({ v2: PurchaseOrderV2, v1: PurchaseOrder }, { name: 'AnyOrder' })

export const Invoice = s.document(
  {
    id,
    orderId: id,
    due: s.date(),
    amount: usdc,
    tax: usdc,
    memo: s.string({ max: 256 }).retired(),
    discount: usdc.default('0'),
  },
  { name: 'Invoice' },
)
