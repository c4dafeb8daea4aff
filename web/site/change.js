// How a command changes when the visitor picks another question, or brings a file.

/** @import {Command} from './command.js' */
/** @import {FileUse, Question} from './engine.js' */
import { parse, split } from './command.js';
import { KINDS, readNamed, spell, startNamed } from './kinds.js';
import { PRESETS } from './presets.js';

/** The flags of which one says how the components behave, and those that go with them. */
const SOURCES = ['p', 'q', 'life', 'strength', 'components'];
export const COMPONENT_FLAGS = [...SOURCES, 'burst', 'copula', 't', 'stress'];

/** The questions whose arguments are not one whole system, or whose examples fit only their own. */
const PARTICULAR = ['wait', 'design', 'rules', 'compare', 'arrange', 'fit', 'fit-stress', 'study'];

/**
 * @param {Question} question
 * @param {string} name
 */
export const takes = (question, name) => question.flags.some((flag) => flag.name === name);

/**
 * Returns a command that works: one from the presets, or else from the help.
 * @param {Question} question
 */
function exampleOf(question) {
  const helped = question.example.split('\n').map(split);
  const preset = PRESETS.map(({ line }) => split(line));
  const all = PARTICULAR.includes(question.name) ? [...preset, ...helped] : helped;
  return parse(all.find((words) => words[0] === question.name) ?? [question.name], [question]);
}

/**
 * Asks another question, about the same system and components where it can.
 * @param {Command} before
 * @param {Question} question
 * @returns {Command}
 */
export function withQuestion(before, question) {
  const example = exampleOf(question);
  if (PARTICULAR.includes(before.name) || PARTICULAR.includes(question.name)) return example;
  const kept = [...before.flags].filter(([name]) => COMPONENT_FLAGS.includes(name) && takes(question, name));
  const complete = kept.some(([name]) => SOURCES.includes(name)) || before.args[0]?.startsWith('@');
  const needsTime = takes(question, 'q') && before.flags.has('life') && !before.flags.has('t');
  const fits = complete && !needsTime && question.name !== 'signature';
  return { name: question.name, args: before.args, flags: fits ? new Map(kept) : example.flags };
}

/**
 * Puts a dropped file where it belongs.
 * @param {Command} before
 * @param {Question | undefined} question that of the command before
 * @param {string} name
 * @param {FileUse} use
 * @returns {Command}
 */
export function withFile(before, question, name, use) {
  if (!use.flag) return { name: use.command, args: [`@${name}`], flags: new Map() };
  if (use.command === 'fit' && question && takes(question, 'transitions')) {
    return { ...before, flags: new Map([['transitions', name]]) };
  }
  if (use.flag === 'data') {
    // With a system of one component, a fit is ordinary life-data analysis.
    const args = before.name === use.command ? before.args : ['1-out-of-1:F'];
    return { name: use.command, args, flags: new Map([['data', name]]) };
  }
  const stays = use.command === 'reliability' && ['importance', 'bounds', 'arrange'].includes(before.name);
  const args = [systemFor(question?.systems ? before.args[0] ?? '' : '', use.components)];
  return { name: stays ? before.name : use.command, args, flags: new Map([['components', name]]) };
}

/**
 * Gives a line as many components as a file has rows. Any other system stays as it is.
 * @param {string} typed
 * @param {number} rows
 */
function systemFor(typed, rows) {
  const named = readNamed(typed);
  if (typed && !named?.numbers.n) return typed;
  const { n, ...others } = named?.numbers ?? {};
  const fits = named && n && Object.values(others).every((number) => Number(number) <= rows);
  const line = fits ? named : { ...startNamed(KINDS[0]), numbers: { k: String(Math.min(2, rows)) } };
  return spell({ ...line, numbers: { ...line.numbers, n: String(rows) } });
}
