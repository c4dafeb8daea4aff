// The files that a command can name: those that the visitor gave, and the examples of the site. None leaves the browser.

/** @import {NamedFile} from './engine.js' */

const MAX_BYTES = 256 * 2 ** 20;
const EXAMPLE = /^examples\/[\w-]+\.(csv|xml)$/;

/** @type {Map<string, Uint8Array>} */
const kept = new Map();

/**
 * Keeps a file under its name. Of one past the library's limit it keeps only enough for that to refuse it.
 * @param {File} file
 */
export async function keep(file) {
  kept.set(file.name, new Uint8Array(await file.slice(0, MAX_BYTES + 1).arrayBuffer()));
}

/**
 * Returns the files that some words name, as FILE, @FILE or --flag=FILE.
 * @param {string[]} words
 */
export async function filesFor(words) {
  /** @type {NamedFile[]} */
  const files = [];
  for (const name of new Set(words.flatMap((word) => [word, word.replace(/^(@|--[\w-]+=)/, '')]))) {
    if (!kept.has(name) && EXAMPLE.test(name)) await fetchExample(name);
    const content = kept.get(name);
    if (content) files.push({ name, content });
  }
  return files;
}

/** @param {string} name */
async function fetchExample(name) {
  const response = await fetch(name).catch(() => undefined);
  if (response?.ok) kept.set(name, new Uint8Array(await response.arrayBuffer()));
}

/**
 * Has the browser save a file.
 * @param {string} name
 * @param {Blob} content
 */
export function download(name, content) {
  const link = Object.assign(document.createElement('a'), { download: name, href: URL.createObjectURL(content) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/**
 * Paints an SVG at twice its size.
 * @param {string} svg
 * @returns {Promise<Blob>}
 */
export async function pngOf(svg) {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const canvas = new OffscreenCanvas(2 * image.width, 2 * image.height);
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}
