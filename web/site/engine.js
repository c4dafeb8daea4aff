// Runs the library in a worker. The types of the messages are those of the Go package webpage.

/**
 * @typedef {{name: string, usage: string, default: string, takes: string, suggestions?: string[]}} Flag
 * @typedef {{name: string, short: string, long: string, example: string, systems: boolean, flags: Flag[]}} Question
 * @typedef {{commands: Question[], style: string}} Catalogue
 * @typedef {{meaning: string, drawing: string}} Sketch
 * @typedef {{columns: {name: string, numeric: boolean}[], rows: string[][], total: number, notes: string[]}} Result
 * @typedef {{panels: string[], remark: string}} Chart
 * @typedef {{text: string, field: string}} Problem
 * @typedef {{command: string, flag: string, components: number}} FileUse
 * @typedef {{name: string, content: Uint8Array}} NamedFile
 * @typedef {{kind: 'ask' | 'save' | 'recognize', words: string[], files: NamedFile[]}} Request
 * @typedef {{catalogue?: Catalogue, progress?: number, sketch?: Sketch, result?: Result, chart?: Chart,
 *   problem?: Problem, saved?: string, fileUse?: FileUse, done?: boolean, crashed?: boolean}} Message
 * @typedef {{request?: Request, listen: (message: Message) => void}} Job
 */

export class Engine {
  /** @type {Worker | undefined} */
  #worker;
  /** @type {Job[]} The first is being done. One without a request waits for the worker to start. */
  #jobs = [];
  #module;

  /** @param {WebAssembly.Module} module */
  constructor(module) {
    this.#module = module;
  }

  /** Fetches the library, and resolves when it is ready. */
  static async load() {
    const response = await fetch('consec.wasm');
    if (!response.ok) throw new Error(`consec.wasm: ${response.status}`);
    const engine = new Engine(await WebAssembly.compile(await response.arrayBuffer()));
    /** @type {Catalogue} */
    const catalogue = await new Promise((resolve, reject) => {
      engine.#start((message) => (message.catalogue ? resolve(message.catalogue) : reject(message.problem?.text)));
    });
    return { engine, catalogue };
  }

  /**
   * Does a request after those before it.
   * @param {Request} request
   * @param {Job['listen']} listen
   */
  send(request, listen) {
    if (!this.#worker) this.#start(() => {});
    this.#jobs.push({ request, listen });
    if (this.#jobs.length === 1) this.#worker?.postMessage(request);
  }

  /** Drops all requests. A busy worker reads no messages, so the only way to stop it is to end it. */
  stop() {
    if (this.#jobs[0]?.request) this.#end();
    else this.#jobs.splice(1);
  }

  #end() {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#jobs = [];
  }

  /** @param {Job['listen']} listen */
  #start(listen) {
    const worker = new Worker('worker.js');
    worker.onmessage = (event) => worker === this.#worker && this.#receive(JSON.parse(event.data));
    worker.onerror = () => this.#receive({ problem: { text: 'The worker failed.', field: '' }, crashed: true });
    worker.postMessage(this.#module);
    this.#worker = worker;
    this.#jobs = [{ listen }];
  }

  /** @param {Message} message */
  #receive(message) {
    const jobs = message.crashed ? this.#jobs : this.#jobs.slice(0, 1);
    if (message.crashed) {
      this.#end();
    } else if (message.done) {
      this.#jobs.shift();
      if (this.#jobs.length > 0) this.#worker?.postMessage(this.#jobs[0].request);
    }
    for (const job of jobs) job.listen(message);
  }
}
