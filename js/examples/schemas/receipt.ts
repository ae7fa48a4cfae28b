import { schema as s } from 'evm-bson'

export const Receipt = s.document(
  { payer: s.address(), amount: s.decimal({ scale: 2 }), memo: s.string() },
  // This type is meant to grow, so its readers pass over a field that they do not know.
  { name: 'Receipt', unknown: 'drop' },
)
