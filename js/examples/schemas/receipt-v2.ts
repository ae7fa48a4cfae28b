import { schema as s } from 'evm-bson'

export const Receipt = s.document(
  {
    payer: s.address(),
    amount: s.decimal({ scale: 2 }),
    // Renamed in code alone. With `.formerly('memo')` its stored name would change too, which old readers do not know.
    note: s.string().storedAs('memo'),
    // Old readers drop a new field, and old senders leave it out.
    paidAt: s.date().optional(),
  },
  { name: 'Receipt', unknown: 'drop' },
)
