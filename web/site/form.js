// The form. It is built from a command, and edits that command in place.

/** @import {Command} from './command.js' */
/** @import {Flag, Problem, Question} from './engine.js' */
/** @import {Named} from './kinds.js' */
import { COMPONENT_FLAGS, takes, withQuestion } from './change.js';
import { checkbox, element, menu, part, sentence, textInput } from './dom.js';
import { keep } from './files.js';
import { KINDS, readNamed, spell, startNamed } from './kinds.js';

/**
 * The ways to say how components behave. Each is known by its key flag, and starts with these values.
 * @type {{key: string, title: string, start: Record<string, string>}[]}
 */
const MODELS = [
  { key: 'q', title: 'Each fails with a chance', start: { q: '0.1' } },
  { key: 'p', title: 'Each works with a chance', start: { p: '0.9' } },
  { key: 'burst', title: 'Failures come in bursts', start: { q: '0.1', burst: '0.3' } },
  { key: 'life', title: 'They have lifetimes', start: { life: 'weibull(shape=2,scale=1000)', t: '0:1000:25', copula: '' } },
  {
    key: 'strength',
    title: 'All bear one stress',
    start: { stress: 'normal(mean=300,sd=30)', strength: 'normal(mean=400,sd=25)' },
  },
  { key: 'components', title: 'From a file', start: { components: '' } },
];

/** @type {Record<string, string>} */
const LABELS = {
  q: 'Chance of failing',
  p: 'Chance of working',
  burst: 'After a failed neighbour',
  life: 'Lifetime law',
  t: 'Times',
  b: 'B-lives',
  n: 'Trials',
  of: 'Only these',
  mttf: 'Mean time to failure',
  mttr: 'Mean time to repair',
  components: 'File of components',
};

/** The flags that are shown even when they are empty. The rest are under "More options". */
const PROMINENT = ['data', 'law', 'target', 'shift', 'mttf', 'mttr', 'kind', 'list', 'joint'];

export class Form {
  /** @type {Command} */
  #command = { name: '', args: [], flags: new Map() };
  /** @type {Question | undefined} */
  #question;
  #questions;
  #onChange;
  // What the visitor picked in the two menus, where the command alone would say otherwise.
  #typesSystem = false;
  #modelKey = '';

  /**
   * @param {Question[]} questions
   * @param {(command: Command) => void} onChange
   */
  constructor(questions, onChange) {
    this.#questions = questions;
    this.#onChange = onChange;
  }

  get command() {
    return this.#command;
  }

  get question() {
    return this.#question;
  }

  /** @param {Command} command */
  show(command) {
    this.#command = command;
    this.#question = this.#questions.find(({ name }) => name === command.name);
    this.#typesSystem = false;
    this.#modelKey = '';
    this.#build();
  }

  /**
   * Puts an error beside its field, or without one takes the last away.
   * @param {Problem} [problem]
   */
  flag(problem) {
    document.getElementById('problem')?.remove();
    for (const marked of part('form').querySelectorAll('[aria-invalid]')) marked.removeAttribute('aria-invalid');
    if (!problem) return;
    const field = document.getElementById(`field-${problem.field}`) ?? part('field-');
    field.append(element('p', { id: 'problem', role: 'alert' }, problem.text));
    field.closest('details')?.setAttribute('open', '');
    for (const input of field.querySelectorAll('input:not([type=file]), textarea')) {
      input.setAttribute('aria-invalid', 'true');
      input.setAttribute('aria-errormessage', 'problem');
    }
  }

  #changed() {
    this.#onChange(this.#command);
  }

  /** Shows a change that adds or removes fields. */
  #rebuilt() {
    this.#build();
    this.#changed();
  }

  #build() {
    const focused = document.activeElement?.id ?? '';
    part('form').replaceChildren(this.#questionField(), this.#argumentFields(), ...this.#modelFields());
    part('form').append(this.#optionFields());
    document.getElementById(focused)?.focus();
  }

  #questionField() {
    const select = menu(this.#questions.map(({ name }) => [name, name]), this.#command.name, (picked) => {
      const question = this.#questions.find(({ name }) => name === picked);
      if (question) this.show(withQuestion(this.#command, question));
      this.#changed();
    });
    if (!this.#question) select.selectedIndex = -1;
    return group('Question', 'question', select, element('p', { className: 'hint' }, this.#question?.short ?? ''));
  }

  #argumentFields() {
    const { args } = this.#command;
    const fields = element('div', { id: 'field-' });
    if (!this.#question?.systems) {
      const typed = this.#typedArguments('One set of rules on each line, such as western-electric or 8 in a row above 0.');
      fields.append(typed.hint);
      return group('Rules', 'arguments', typed.area, fields);
    }
    const named = args.length === 1 && !this.#typesSystem ? readNamed(args[0]) : undefined;
    const titles = [...KINDS.map(({ title }) => title), 'Any other, typed or from a file'];
    const select = menu(titles.map((title) => [title, title]), named?.kind.title ?? titles[KINDS.length], (picked) => {
      const kind = KINDS.find(({ title }) => title === picked);
      this.#typesSystem = !kind;
      if (kind) this.#command.args = [spell(startNamed(kind, named))];
      this.#rebuilt();
    });
    fields.append(...(named ? this.#namedFields(named) : this.#typedSystemFields()));
    return group('System', 'kind', select, fields);
  }

  /** @param {Named} named */
  #namedFields(named) {
    /** @param {Partial<Named>} change */
    const update = (change) => {
      this.#command.args = [spell(Object.assign(named, change))];
      this.#changed();
    };
    const numbers = Object.entries(named.kind.numbers).map(([letter, [label]]) => {
      const input = textInput(named.numbers[letter], (value) => update({ numbers: { ...named.numbers, [letter]: value } }));
      return element('label', {}, label, Object.assign(input, { id: `number-${letter}` }));
    });
    return [
      element('div', { className: 'numbers' }, ...numbers),
      checkbox('Its ends are joined in a ring', named.ring, (ring) => update({ ring })),
      checkbox('The pattern is of successes (:G)', named.good, (good) => update({ good })),
    ];
  }

  #typedSystemFields() {
    const advice = 'One on each line, such as series(a, parallel(b, c)), or @FILE for a fault tree.';
    const { area, hint } = this.#typedArguments(advice);
    const picker = filePicker((name) => {
      this.show({ ...this.#command, args: [`@${name}`], flags: new Map() });
      this.#changed();
    });
    return [Object.assign(area, { id: 'arguments', ariaLabel: 'Systems' }), hint, picker];
  }

  /** @param {string} hint */
  #typedArguments(hint) {
    const { args } = this.#command;
    const area = element('textarea', { value: args.join('\n'), rows: Math.min(args.length + 1, 6), spellcheck: false });
    area.autocapitalize = 'off';
    area.oninput = () => {
      this.#command.args = argumentsIn(area.value);
      this.#changed();
    };
    return { area, hint: element('p', { className: 'hint' }, hint) };
  }

  #modelFields() {
    const question = this.#question;
    const { flags, args } = this.#command;
    if (!question || !(takes(question, 'q') || takes(question, 'life'))) return [];
    const models = MODELS.filter(({ key }) => takes(question, key));
    const model = models.findLast(({ key }) => (this.#modelKey ? key === this.#modelKey : flags.has(key)));
    /** @type {[string, string][]} */
    const choices = models.map(({ key, title }) => [key, title]);
    if (args[0]?.startsWith('@')) choices.unshift(['', 'As the file says']);
    else if (!model) choices.unshift(['', 'Not given']);
    const select = menu(choices, model?.key ?? '', (picked) => {
      for (const name of COMPONENT_FLAGS) flags.delete(name);
      for (const [name, value] of Object.entries(models.find(({ key }) => key === picked)?.start ?? {})) {
        if (value && takes(question, name)) flags.set(name, value);
      }
      this.#modelKey = picked;
      this.#rebuilt();
    });
    const given = COMPONENT_FLAGS.filter((name) => flags.has(name));
    const shown = new Set([...Object.keys(model?.start ?? {}), ...given]);
    const fields = [...shown].flatMap((name) => question.flags.filter((flag) => flag.name === name));
    return [group('Components', 'model', select, ...fields.map((flag) => this.#flagField(flag)))];
  }

  /** The flags that have no field yet, but for those that the menu of models stands for. */
  #optionFields() {
    const options = (this.#question?.flags ?? []).filter(({ name }) => {
      const inMenu = document.getElementById('model') && MODELS.some(({ key }) => key === name);
      return !inMenu && !document.getElementById(`field-${name}`);
    });
    const given = [...this.#command.flags.keys()].filter((name) => name !== 'digits');
    const inView = options.filter(({ name }) => PROMINENT.includes(name) || given.includes(name));
    const rest = options.filter((flag) => !inView.includes(flag));
    const more = element('details', {}, element('summary', {}, 'More options'), ...rest.map((flag) => this.#flagField(flag)));
    return element('div', { className: 'group' }, ...inView.map((flag) => this.#flagField(flag)), more);
  }

  /** @param {Flag} flag */
  #flagField(flag) {
    const { flags } = this.#command;
    /** @param {string | boolean} value */
    const set = (value) => {
      if (value) flags.set(flag.name, value);
      else flags.delete(flag.name);
      this.#changed();
    };
    const field = element('div', { className: 'field', id: `field-${flag.name}` });
    if (!flag.takes) {
      field.append(checkbox(sentence(flag.usage), flags.has(flag.name), set));
      return field;
    }
    const control = flagControl(flag, String(flags.get(flag.name) ?? ''), set);
    control.id = `flag-${flag.name}`;
    control.setAttribute('aria-describedby', `hint-${flag.name}`);
    const label = LABELS[flag.name] ?? sentence(flag.name.replaceAll('-', ' '));
    field.append(
      element('label', { htmlFor: control.id }, label, element('code', {}, `--${flag.name}`)),
      control,
      element('p', { className: 'hint', id: `hint-${flag.name}` }, hintFor(flag)),
    );
    if (flag.takes === 'FILE') field.append(filePicker((name) => set((control.value = name))));
    return field;
  }
}

/**
 * Rewords the help of a flag for a page, which has no capitals for values, no quotes and no standard input.
 * @param {Flag} flag
 */
function hintFor({ name, usage, takes: value }) {
  if (name === 'q') return 'One for all, as 0.1, 1e-9 or 1/200; a list, as 10*0.1,5*0.2; or a sweep, as 0.01:0.3:0.01';
  if (name === 'p') return 'One for all, as 0.9, 90% or 1/2; a list, as 10*0.9,5*0.8; or a sweep, as 0.1:0.9:0.1';
  const plain = usage.replace(value, value.toLowerCase()).replace(/(?<= )'([^']+)'/g, '$1');
  return sentence(plain.replace(', or - for standard input', ''));
}

/**
 * @param {string} title
 * @param {string} id
 * @param {HTMLElement} control which the title is the label of
 * @param {HTMLElement[]} rest
 */
function group(title, id, control, ...rest) {
  const label = element('label', { className: 'title', htmlFor: id }, title);
  return element('div', { className: 'group' }, label, Object.assign(control, { id }), ...rest);
}

/**
 * @param {Flag} flag
 * @param {string} value
 * @param {(value: string) => void} set
 */
function flagControl(flag, value, set) {
  if (flag.takes !== 'WORD' || !flag.suggestions) return Object.assign(textInput(value, set), { placeholder: flag.default });
  const words = ['', ...flag.suggestions.filter((word) => word !== flag.default)];
  return menu(words.map((word) => [word, word || flag.default || '(not given)']), value, set);
}

/** @param {(name: string) => void} onPick */
function filePicker(onPick) {
  const input = element('input', { type: 'file', className: 'unseen' });
  input.onchange = async () => {
    const file = input.files?.[0];
    if (!file) return;
    await keep(file);
    input.value = ''; // so that the same file can be picked again, once it has been mended
    onPick(file.name);
  };
  return element('label', { className: 'button' }, 'Choose a file…', input);
}

/**
 * Splits text into lines, but keeps together those of an expression that is not yet closed.
 * @param {string} text
 */
function argumentsIn(text) {
  /** @type {string[]} */
  const args = [];
  for (const line of text.split('\n').filter((typed) => typed.trim())) {
    const last = args.at(-1) ?? '';
    if (last.split('(').length > last.split(')').length || last.endsWith(';')) args[args.length - 1] += `\n${line}`;
    else args.push(line.trim());
  }
  return args;
}
