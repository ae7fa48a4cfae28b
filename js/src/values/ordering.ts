// What `<` and `>` see of a decimal. They compare two strings as text, and `Number` skips leading white space. So a key
// that sorts as the values do, spelt in white space before the digits, makes operators exact and leaves `Number` alone.

/** U+2000 to U+2009 are all white space, and stand for the ten digits. */
const BLANK_ZERO = 0x2000
const MOST_DIGITS = 34
/** Makes every position of a leading digit a positive number of five digits. */
const POSITION_BIAS = 20_000

export interface Parts {
  isNegative: boolean
  digits: string
  exponent: number
}

/** The parts of a decimal's printed text, if it is finite. */
export function partsOf(text: string): Parts | undefined {
  const [, sign, whole, fraction = '', exponent = 0] = /^(-?)(\d+)(?:\.(\d+))?(?:E(.+))?$/.exec(text) ?? []
  if (whole === undefined) return undefined
  return { isNegative: sign === '-', digits: whole + fraction, exponent: Number(exponent) - fraction.length }
}

/** Equal values give equal text. */
export function comparable(text: string): string | number {
  const parts = partsOf(text)
  if (parts === undefined) return text === 'NaN' ? Number.NaN : blank(text === 'Infinity' ? '4' : '0') + text
  const unpadded = parts.digits.replace(/^0+/, '')
  const digits = unpadded.replace(/0+$/, '')
  if (digits === '') return `${blank('2')}0`
  const exponent = parts.exponent + unpadded.length - digits.length
  const size = `${POSITION_BIAS + exponent + digits.length}${digits.padEnd(MOST_DIGITS, '0')}`
  // A whole number is written out, so that it still compares with a bigint.
  const number = exponent < 0 ? `${digits}e${exponent}` : digits + '0'.repeat(exponent)
  if (!parts.isNegative) return blank(`3${size}`) + number
  return `${blank(`1${size.replace(/\d/g, (digit) => `${9 - Number(digit)}`)}`)}-${number}`
}

function blank(digits: string): string {
  return String.fromCharCode(...Array.from(digits, (digit) => BLANK_ZERO + Number(digit)))
}
