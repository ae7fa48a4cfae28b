// Text with a label before each value: what `cast` prints, and a log as copied from an explorer's page.

import { type Carried, carried, carriedBy } from './replies.js'

/** A first word that is no hex, after a list's dash or a log's number. */
export const LABELLED_START = /^\s*(-\s+|\d{1,6}\s+)?(?![\da-f]+\b)[a-z]\w{0,40}[:\s]/i
/** Two words of ABI data, each with its own `0x`. A document of 32 bytes is none. */
export const WORDS_START = /^\s*0x(?!20000000)[\da-f]{64}\s+0x[\da-f]{64}(?!\w)/i

/** More text could still make it one of those. */
export const UNDECIDED_START =
  /^\s*((-|\d{1,6})\s*)?([a-z]\w{0,40})?$|^\s*0(x[\da-f]{0,64}|x[\da-f]{64}\s+(0|0x[\da-f]{0,64})?)$/i

const LABEL = /^\W*(data|(raw )?input( data)?|output)\b/i
const HEX = /\b0x[\da-f]*\b|\b[\da-f]{10,}\b/gi
/** An explorer's buttons for how to show a word, and the name of a decoded parameter. */
const FURNITURE = /\b(dec|hex|text|num(ber)?|addr(ess)?(?=\s+[\da-f]{64}))\b|^\s*\w+ +:/gi
const WORD_DIGITS = 64

/** The bytes that may hold documents, in order. A value may go on over the lines after its label. */
export function labelledIn(text: string): Carried[] {
  const found: (Carried | { name: string; digits: string })[] = []
  let open: { name: string; digits: string } | undefined
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    const label = LABEL.exec(line)
    const digits = (line.match(HEX) ?? []).map((hex) => hex.replace(/^0x/i, '')).join('')
    const hasWords = /\w/.test(line.replace(FURNITURE, '').replace(HEX, ''))
    if (label || (open === undefined && !hasWords && digits.length > WORD_DIGITS)) {
      open = { name: `the ${label?.[1]?.toLowerCase() ?? 'hex'} on line ${index + 1}`, digits: '' }
      found.push(open)
    } else if (hasWords) open = undefined
    if (open) open.digits += digits
    else if (line.includes('{')) found.push(...carriedBy(line))
  }
  return found.map((each) => ('digits' in each ? carried(each.name, each.digits) : each))
}
