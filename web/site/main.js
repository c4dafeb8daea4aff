// Keeps the form, the command line, the address and the answer in step. The command line is the one state.

/** @import {Command} from './command.js' */
/** @import {Catalogue, Message} from './engine.js' */
import { withFile } from './change.js';
import { addressOf, join, lineIn, parse, split, wordsOf } from './command.js';
import { element, find, part } from './dom.js';
import { Engine } from './engine.js';
import { download, filesFor, keep, pngOf } from './files.js';
import { Form } from './form.js';
import { PRESETS } from './presets.js';
import { showChart, showResult, showSketch, showState, styleDrawings } from './view.js';

/** The milliseconds after a keystroke before work begins. */
const PAUSE = 150;

const commandBox = find('command', HTMLTextAreaElement);

class Page {
  #engine;
  #questions;
  #form;
  #timer = 0;
  /** Counts the changes, so that a file that arrives late starts no work for an old command. */
  #turn = 0;

  /**
   * @param {Engine} engine
   * @param {Catalogue} catalogue
   */
  constructor(engine, { commands }) {
    this.#engine = engine;
    this.#questions = commands;
    this.#form = new Form(commands, (command) => this.#edited(command));
  }

  listen() {
    addEventListener('hashchange', () => this.openAddress());
    commandBox.oninput = () => this.#typed();
    part('stop').onclick = () => this.#stop();
    part('copy').onclick = () => copy(commandBox.value, 'The command is copied.');
    part('link').onclick = () => copy(location.href, 'The link is copied.');
    for (const button of part('output').querySelectorAll('button')) {
      if (button.value) button.onclick = () => this.#save(button.value);
    }
    acceptDrops((file) => this.#dropped(file));
  }

  openAddress() {
    const words = split(lineIn(location.hash).trim() || PRESETS[0].line);
    this.#form.show(parse(words, this.#questions));
    commandBox.value = join(['consec', ...words]);
    this.#schedule(words, 0);
  }

  /** @param {Command} command */
  #edited(command) {
    commandBox.value = join(['consec', ...wordsOf(command)]);
    this.#schedule(wordsOf(command), PAUSE);
  }

  #typed() {
    const words = split(commandBox.value);
    this.#form.show(parse(words, this.#questions));
    this.#schedule(words, PAUSE);
  }

  /**
   * @param {string[]} words
   * @param {number} delay
   */
  #schedule(words, delay) {
    const turn = ++this.#turn;
    clearTimeout(this.#timer);
    showPreset(join(words));
    part('help').textContent = this.#form.question?.long ?? '';
    showState('working');
    this.#timer = setTimeout(async () => {
      history.replaceState(null, '', addressOf(join(words)));
      const files = await filesFor(words);
      if (turn !== this.#turn) return;
      this.#engine.stop();
      this.#engine.send({ kind: 'ask', words, files }, (message) => turn === this.#turn && this.#receive(message));
    }, delay);
  }

  /** @param {Message} message */
  #receive({ progress, sketch, result, chart, problem, done }) {
    if (progress) find('progress', HTMLProgressElement).value = progress;
    if (sketch) showSketch(sketch);
    if (result) {
      this.#form.flag();
      showResult(result);
      showState('drawing');
    }
    if (chart) showChart(chart);
    if (problem) {
      this.#form.flag(problem);
      this.#halt('There is no answer yet: see the message in the form.');
    }
    if (done && part('output').dataset.state === 'drawing') showState('done');
  }

  #stop() {
    this.#turn++;
    this.#engine.stop();
    this.#halt('Stopped. Any change starts the work again.');
    commandBox.focus({ preventScroll: true });
  }

  /**
   * Takes away results that are not those of the command shown.
   * @param {string} reason
   */
  #halt(reason) {
    if (part('output').dataset.state === 'working') showResult();
    showChart();
    showState('halted', reason);
  }

  /** @param {string} extension */
  #save(extension) {
    const words = [extension === 'png' ? 'svg' : extension];
    this.#engine.send({ kind: 'save', words, files: [] }, async ({ saved }) => {
      if (!saved) return;
      download(`${this.#form.command.name}.${extension}`, extension === 'png' ? await pngOf(saved) : new Blob([saved]));
    });
  }

  /** @param {File} file */
  async #dropped(file) {
    try {
      await keep(file);
    } catch {
      part('status').textContent = `${file.name} cannot be read. Drop one file, not a folder.`;
      return;
    }
    const words = [file.name];
    const files = await filesFor(words);
    this.#turn++;
    this.#engine.stop();
    showState('working');
    this.#engine.send({ kind: 'recognize', words, files }, ({ fileUse, problem }) => {
      if (problem) this.#receive({ problem });
      if (!fileUse) return;
      this.#form.show(withFile(this.#form.command, this.#form.question, file.name, fileUse));
      this.#edited(this.#form.command);
    });
  }
}

/** @param {string} line */
function showPreset(line) {
  const current = PRESETS.findIndex((preset) => preset.line === line);
  [...part('presets').children].forEach((link, i) => (link.ariaCurrent = String(i === current)));
  // The story stays, unseen, so that the page does not jump under the first keystroke.
  if (current >= 0) part('story').textContent = PRESETS[current].story;
  part('story').classList.toggle('past', current < 0);
}

/**
 * @param {string} text
 * @param {string} confirmation
 */
async function copy(text, confirmation) {
  try {
    await navigator.clipboard.writeText(text);
    part('status').textContent = confirmation;
  } catch {
    part('status').textContent = 'The browser does not allow copying here: select the text and copy it.';
  }
}

/** @param {(file: File) => void} onDrop */
function acceptDrops(onDrop) {
  /** @param {boolean} over */
  const mark = (over) => document.body.classList.toggle('dropping', over);
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    mark(true);
  });
  addEventListener('dragleave', () => mark(false));
  addEventListener('drop', (event) => {
    const file = event.dataTransfer?.files[0];
    mark(false);
    if (!file) return;
    event.preventDefault();
    onDrop(file);
  });
}

part('presets').append(...PRESETS.map(({ title, line }) => element('a', { href: addressOf(line) }, title)));
try {
  const { engine, catalogue } = await Engine.load();
  styleDrawings(catalogue.style);
  const page = new Page(engine, catalogue);
  page.listen();
  page.openAddress();
} catch (error) {
  showState('halted', `The library could not be loaded (${error}).`);
}
