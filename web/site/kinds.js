// The kinds of system that the form has fields for. Any other is typed.

/**
 * @typedef {{title: string, spelling: string, numbers: Record<string, [label: string, start: string]>}} Kind
 * @typedef {{kind: Kind, numbers: Record<string, string>, ring: boolean, good: boolean}} Named
 */

/** @type {Kind['numbers']} */
const LINE = { n: ['Length, n', '100'] };
/** @type {Kind['numbers']} */
const GRID = { r: ['Block rows', '2'], s: ['Block columns', '3'], rows: ['Grid rows', '6'], columns: ['Grid columns', '20'] };

/** @type {Kind[]} */
export const KINDS = [
  { title: 'k in a row', spelling: 'consecutive-{k}-out-of-{n}', numbers: { k: ['In a row, k', '3'], ...LINE } },
  {
    title: 'k within any m neighbours',
    spelling: '{k}-within-{m}-out-of-{n}',
    numbers: { k: ['How many, k', '3'], m: ['Within, m', '10'], ...LINE },
  },
  { title: 'k in all', spelling: '{k}-out-of-{n}', numbers: { k: ['How many, k', '10'], ...LINE } },
  {
    title: 'm runs of k',
    spelling: '{m}-consecutive-{k}-out-of-{n}',
    numbers: { m: ['Runs, m', '2'], k: ['In a row, k', '3'], ...LINE },
  },
  {
    title: 'k in a row, or f in all',
    spelling: 'consecutive-{k}-or-{f}-out-of-{n}',
    numbers: { k: ['In a row, k', '3'], f: ['In all, f', '15'], ...LINE },
  },
  { title: 'A whole block in a grid', spelling: '{r}x{s}-out-of-{rows}x{columns}', numbers: GRID },
];

/**
 * Reads a spelling of one of the kinds. A number may be a letter, as design and wait need.
 * @param {string} text
 * @returns {Named | undefined}
 */
export function readNamed(text) {
  for (const kind of KINDS) {
    const pattern = kind.spelling.replace(/\{(\w+)\}/g, '(?<$1>\\d[\\d_.e]*|[a-z])');
    const match = new RegExp(`^(circular-)?${pattern}:[FG]$`).exec(text);
    if (match) return { kind, numbers: { ...match.groups }, ring: Boolean(match[1]), good: text.endsWith('G') };
  }
}

/**
 * Starts a system of a kind. It keeps the length and the form of the one before it, if there was one.
 * @param {Kind} kind
 * @param {Named} [before]
 * @returns {Named}
 */
export function startNamed(kind, before) {
  const numbers = Object.fromEntries(Object.entries(kind.numbers).map(([letter, [, start]]) => [letter, start]));
  if (numbers.n && before?.numbers.n) numbers.n = before.numbers.n;
  return { kind, numbers, ring: before?.ring ?? false, good: before?.good ?? false };
}

/** @param {Named} named */
export function spell({ kind, numbers, ring, good }) {
  const body = kind.spelling.replace(/\{(\w+)\}/g, (_, letter) => numbers[letter]);
  return `${ring ? 'circular-' : ''}${body}:${good ? 'G' : 'F'}`;
}
