// The real part sessions, worker and store in one process. Every message between them, or to or from a client, waits in
// a channel until the simulation delivers it. So a seed decides the order of everything.
import { EventEmitter } from "node:events";
import { setImmediate as turn } from "node:timers/promises";
import { answerCalls } from "../../apps/server/src/modelling/engine-port.ts";
import { unavailable } from "../../apps/server/src/request-error.ts";
import { PartSessions } from "../../apps/server/src/sync/part-sessions.ts";
import { serveConnection } from "../../apps/server/src/sync/sockets.ts";

const [CONNECTING, OPEN, CLOSED] = [0, 1, 3];

class InjectedCrash extends Error {}

/** Whether the simulation itself caused an error: by crashing the worker, or by cutting the channel to the store. */
export const isInjected = (error) => error instanceof InjectedCrash || error.status === unavailable().status;

/** Keeps its messages in order. Cutting it loses those that are not yet delivered. */
class Channel {
  waiting = [];
  isCut = false;

  constructor(weight) {
    this.weight = weight;
  }

  send(deliver, lose = () => {}) {
    if (this.isCut) lose();
    else this.waiting.push({ deliver, lose });
  }

  cut() {
    this.isCut = true;
    for (const { lose } of this.waiting.splice(0)) lose();
  }
}

export class World {
  #store;
  #random;
  #channels = [];
  #cutSockets = [];
  #thread;
  #sessions;

  constructor(store, random) {
    this.#store = store;
    this.#random = random;
    this.#start();
  }

  /** Delivers one message, and lets its handlers run. Returns false if none was waiting. */
  async deliver() {
    await turn();
    const busy = this.#channels.filter(({ waiting }) => waiting.length > 0);
    if (busy.length === 0) return false;
    const channel = this.#random.weighted(busy.map((each) => [each.weight, each]));
    await channel.waiting.shift().deliver();
    return true;
  }

  /** Delivers messages until none is left, and then returns `awaited`. */
  async drain(awaited) {
    awaited?.catch(() => {});
    while (await this.deliver());
    return awaited;
  }

  create(part, author) {
    return this.drain(this.#sessions.create(part, author));
  }

  /** Does what a route does. Each request has its own channel, so requests can overtake each other. */
  request(partId, work) {
    const sessions = this.#sessions;
    return new Promise((resolve, reject) =>
      this.#channel().send(
        () => void sessions.use(partId, work).then(resolve, reject),
        () => reject(unavailable()),
      ),
    );
  }

  crashWorker() {
    this.#thread.emit("error", new InjectedCrash("The simulation ended the worker."));
  }

  /** As if the process were killed: what was not committed is gone. */
  async crashServer() {
    for (const channel of this.#channels.splice(0)) channel.cut();
    for (const cut of this.#cutSockets.splice(0)) cut();
    await this.#sessions.close();
    this.#start();
  }

  /**
   * A WebSocket class for the y-websocket client. `cut()` breaks a connection without a close frame. After `stall()`,
   * the client still receives messages, but nothing that it sends arrives.
   */
  socketFor(member) {
    const connect = (client) => this.#connect(client, member);
    return class {
      OPEN = OPEN;
      readyState = CONNECTING;

      constructor() {
        connect(this);
      }
    };
  }

  #connect(client, member) {
    const [up, down, sessions] = [this.#channel(), this.#channel(), this.#sessions];
    const server = Object.assign(new EventEmitter(), { OPEN, readyState: OPEN, bufferedAmount: 0 });
    const early = [];
    let isPaused = true;
    const receive = (data) => (isPaused ? early.push(data) : server.emit("message", data));
    const endServer = (code) => {
      server.readyState = CLOSED;
      server.emit("close", code);
    };
    const endClient = (event) => {
      client.readyState = CLOSED;
      client.onclose?.(event);
    };

    server.send = (data) => down.send(() => client.onmessage?.({ data }));
    server.ping = (data) => down.send(() => up.send(() => server.emit("pong", Buffer.from(data))));
    server.resume = () => {
      isPaused = false;
      for (const data of early.splice(0)) receive(data);
    };
    server.close = (code, reason) => {
      endServer(code);
      down.send(() => endClient({ code, reason: String(reason) }));
    };
    client.send = (data) => up.send(() => receive(Buffer.from(data)));
    client.close = () => up.send(() => endServer(1005));
    client.cut = () => {
      for (const channel of [up, down]) channel.cut();
      endServer(1006);
      endClient({ code: 1006 });
    };
    client.stall = () => {
      client.isStalled = true;
      up.cut();
    };
    this.#cutSockets.push(client.cut);
    up.send(() => {
      down.send(() => {
        client.readyState = OPEN;
        client.onopen?.();
      });
      sessions
        .use(member.partId, (session) => serveConnection(session, server, member))
        .catch(() => server.close(1013));
    });
  }

  #channel(weight = this.#random.pick([1, 4, 12])) {
    const channel = new Channel(weight);
    this.#channels.push(channel);
    return channel;
  }

  #start() {
    const channel = this.#channel(12);
    const query =
      (run) =>
      (...args) =>
        new Promise((resolve, reject) =>
          channel.send(
            () => run(...args).then(resolve, reject),
            () => reject(unavailable()),
          ),
        );
    const store = Object.fromEntries(Object.entries(this.#store).map(([name, run]) => [name, query(run)]));
    this.#sessions = new PartSessions({ store, startThread: () => this.#startThread(), snapshotEvery: 7 });
  }

  #startThread() {
    const [thread, port] = [new EventEmitter(), new EventEmitter()];
    const channels = [
      [thread, port],
      [port, thread],
    ].map(([from, to]) => {
      const channel = this.#channel(12);
      from.postMessage = (message) => {
        const copy = structuredClone(message);
        channel.send(() => to.emit("message", copy));
      };
      return channel;
    });
    thread.terminate = async () => {
      for (const channel of channels) channel.cut();
    };
    answerCalls(port);
    this.#thread = thread;
    return thread;
  }
}
