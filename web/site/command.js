// A command line as text, as words, and as the parts that the form edits.

/** @import {Question} from './engine.js' */

/** @typedef {{name: string, args: string[], flags: Map<string, string | true>}} Command A switch is true. */

const PIECE = /'([^']*)'?|"((?:\\.|[^"\\])*)"?|\\(.?)|([^'"\\]+)/gs;
const WORD = /(?:'[^']*'?|"(?:\\.|[^"\\])*"?|\\.?|[^\s'"\\]+)+/gs;
const MOST_EXPANDED = 50;

/**
 * Splits a line as a shell does, with its quotes, comments and ranges such as {2..5}. Nothing else is expanded.
 * @param {string} line
 */
export function split(line) {
  const typed = line.replaceAll('\\\n', '').match(WORD) ?? [];
  const comment = typed.findIndex((word) => word.startsWith('#'));
  const words = typed.slice(0, comment < 0 ? undefined : comment).flatMap(expand).map(unquote);
  return words[0] === 'consec' ? words.slice(1) : words;
}

/** @param {string} word */
function expand(word) {
  const [, before, from, to, after] = /^([^'"\\{]*)\{(\d+)\.\.(\d+)\}(.*)$/s.exec(word) ?? [];
  const length = Number(to) - Number(from) + 1;
  if (!(length > 0 && length <= MOST_EXPANDED)) return [word];
  return Array.from({ length }, (_, i) => `${before}${Number(from) + i}${after}`);
}

/** @param {string} word */
function unquote(word) {
  return word.replace(PIECE, (_, single, double, escaped, plain) => {
    return single ?? double?.replace(/\\(["\\$`])/g, '$1') ?? escaped ?? plain;
  });
}

/**
 * Joins words so that a shell reads them back.
 * @param {string[]} words
 */
export function join(words) {
  return words.map((word) => (/^[\w.,:/=@%+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(' ');
}

/**
 * @param {string[]} words
 * @param {Question[]} questions
 * @returns {Command}
 */
export function parse([name = '', ...words], questions) {
  const known = questions.find((question) => question.name === name)?.flags ?? [];
  /** @type {Command} */
  const command = { name, args: [], flags: new Map() };
  while (words.length > 0) {
    const word = words.shift() ?? '';
    const [, flag, value] = /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    if (word === '--') command.args.push(...words.splice(0));
    else if (flag === undefined) command.args.push(word);
    else if (!known.some((f) => f.name === flag && !f.takes)) command.flags.set(flag, value ?? words.shift() ?? '');
    else if (value !== 'false') command.flags.set(flag, true);
  }
  return command;
}

/** @param {Command} command */
export function wordsOf({ name, args, flags }) {
  const given = [...flags].flatMap(([flag, value]) => (value === true ? [`--${flag}`] : [`--${flag}`, value]));
  return args.some((arg) => arg.startsWith('-')) ? [name, ...given, '--', ...args] : [name, ...args, ...given];
}

/** @param {string} line */
export const addressOf = (line) => `#${encodeURIComponent(line.toWellFormed())}`;

/**
 * Returns the command line in the part of an address after #. A % that starts no code, as in 99%, stands for itself.
 * @param {string} hash
 */
export function lineIn(hash) {
  return hash.slice(1).replace(/(?:%[0-9a-f]{2})+/gi, (codes) => {
    return new TextDecoder().decode(Uint8Array.from(codes.split('%').slice(1), (code) => parseInt(code, 16)));
  });
}
