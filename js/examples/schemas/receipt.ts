import { schema as s } from 'evm-bson'

export const Receipt = s.document(
  { payer: s.address(), amount: s.decimal({ scale: 2 }), memo: s.string() },
  { name: 'Receipt' },
)
