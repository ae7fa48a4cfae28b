// A trade desk's documents, from the order to the receipt. `contracts/examples/desk/Desk.sol` takes all of them.

import { schema as s } from 'evm-bson'

const usdc = s.decimal({ scale: 6, min: '0' })
const id = s.string({ max: 32 })
const port = s.string({ max: 5 })
const remark = s.string({ max: 256 }).optional()

export const Party = s.document({ name: s.string({ max: 64 }), wallet: s.address() }, { name: 'Party' })
export const Line = s.document({ sku: id, qty: s.uint(32), unitPrice: usdc }, { name: 'Line' })
export const Container = s.document(
  { number: s.string({ max: 11 }), grossKg: s.decimal({ scale: 3 }) },
  { name: 'Container' },
)

export const PurchaseOrder = s.document(
  {
    id,
    buyer: Party,
    seller: Party,
    incoterm: s.oneOf(['FOB', 'CIF', 'DAP']),
    deadline: s.date(),
    lines: s.array(Line, { max: 50 }),
    total: usdc,
  },
  { name: 'PurchaseOrder' },
)

export const Invoice = s.document(
  { id, orderId: id, due: s.date(), amount: usdc, tax: usdc, memo: remark },
  { name: 'Invoice' },
)

export const BillOfLading = s.document(
  {
    id,
    orderId: id,
    carrier: Party,
    vessel: s.string({ max: 64 }),
    portOfLoading: port,
    portOfDischarge: port,
    shippedAt: s.date(),
    containers: s.array(Container, { max: 50 }),
  },
  { name: 'BillOfLading' },
)

export const CreditNote = s.document(
  { id, orderId: id, amount: usdc, reason: s.oneOf(['damaged', 'short', 'late']), issuedAt: s.date() },
  { name: 'CreditNote' },
)

export const Amendment = s.document(
  {
    orderId: id,
    newDeadline: s.date().optional(),
    newTotal: usdc.optional(),
    newSeller: s.address().optional(),
    note: remark,
  },
  { name: 'Amendment' },
)

export const Receipt = s.document(
  {
    orderId: id,
    orderHash: s.bytes({ length: 32 }),
    payer: s.address(),
    payee: s.address(),
    paid: usdc,
    credited: usdc,
    settledAt: s.date(),
  },
  { name: 'Receipt' },
)
