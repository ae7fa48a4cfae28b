import { schema as s } from 'evm-bson'

const money = s.decimal({ scale: 2 })
const Party = s.document({ name: s.string(), city: s.string(), wallet: s.address() }, { name: 'Party' })
const Item = s.document({ sku: s.string(), description: s.string(), qty: s.int32(), price: money }, { name: 'Item' })

export const Invoice = s.document(
  {
    id: s.string(),
    issued: s.date(),
    due: s.date(),
    seller: Party,
    buyer: Party,
    items: s.array(Item),
    total: money,
    nonce: s.int64(),
  },
  { name: 'Invoice' },
)
