// Shows what the library sends. Its drawings and plots are markup, in which it has escaped all of a user's text.

/** @import {Chart, Result, Sketch} from './engine.js' */
import { element, part } from './dom.js';

/** @param {string} markup */
const nodesOf = (markup) => [...new DOMParser().parseFromString(markup, 'text/html').body.childNodes];

/** The drawing of a system has the style of a report, which a shadow tree keeps from the rest of the page. */
const drawing = part('drawing').attachShadow({ mode: 'open' });

/** @param {string} css */
export function styleDrawings(css) {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(`${css} figure { margin: 0; } figcaption { text-align: center; } .cuts { justify-content: center; }`);
  drawing.adoptedStyleSheets = [sheet];
}

/** @param {Sketch} sketch */
export function showSketch(sketch) {
  part('system').hidden = !sketch.meaning;
  part('meaning').textContent = sketch.meaning;
  drawing.replaceChildren(...nodesOf(sketch.drawing));
}

/** @param {Result} [result] */
export function showResult(result) {
  part('save-table').hidden = !result;
  part('table').replaceChildren(...(result ? [tableOf(result)] : []));
  const notes = [...(result?.notes ?? [])];
  if (result && result.total > result.rows.length) {
    notes.push(`These are the first ${result.rows.length} rows of ${result.total}. A saved table has them all.`);
  } else if (part('table').scrollHeight > part('table').clientHeight) {
    notes.push(`Scroll for all ${result?.total} rows.`);
  }
  const items = notes.map((note) => element('li', { className: note.startsWith('warning') ? 'warning' : '' }, note));
  part('notes').replaceChildren(...items);
}

/** @param {Result} result */
function tableOf({ columns, rows }) {
  const classes = columns.map(({ name, numeric }) => (numeric ? 'number' : name === 'system' ? 'system' : 'text'));
  const names = columns.map(({ name }, j) => element('th', { className: classes[j], scope: 'col' }, name));
  const head = element('tr', {}, ...names);
  const body = rows.map((row) => {
    const cells = row.map((text, j) => element('td', { className: classes[j] }, text));
    cells.forEach((cell, j) => (cell.dataset.name = columns[j].name));
    return element('tr', {}, ...cells);
  });
  const className = rows.length === 1 ? 'single' : rows.every((row) => row[0] === rows[0][0]) ? 'one-system' : '';
  return element('table', { className }, element('thead', {}, head), element('tbody', {}, ...body));
}

/** @param {Chart} [chart] */
export function showChart({ panels, remark } = { panels: [], remark: '' }) {
  part('plot').hidden = panels.length === 0 && !remark;
  part('save-plot').hidden = panels.length === 0;
  part('panels').replaceChildren(...panels.flatMap(nodesOf));
  part('remark').textContent = remark;
}

/**
 * Says how the work stands. The style sheet dims old results and shows the progress bar by this state.
 * @param {'working' | 'drawing' | 'done' | 'halted'} state
 * @param {string} [text]
 */
export function showState(state, text = '') {
  part('output').dataset.state = state;
  part('output').ariaBusy = String(state === 'working');
  part('status').textContent = text;
  part('progress').removeAttribute('value');
}
