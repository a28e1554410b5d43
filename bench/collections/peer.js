// The works of work.go on @tanstack/db-ivm, answering the requests of serve.go.
// Run as: node --expose-gc peer.js WORK N
import { createInterface } from "node:readline";
import { D2, MultiSet, filter, join, map, output, topKWithFractionalIndex } from "@tanstack/db-ivm";

const work = process.argv[2];
const n = Number(process.argv[3]);
const valueLimit = 1 << 28;

// A field holds a number of 31 bits without a new box for each.
const stream = { state: 1 };
function below(limit) {
  stream.state = (stream.state * 48271) % 2147483647;
  return (stream.state | 0) % limit;
}

// The library's own sum goes over its whole group at each change, so totals are kept from the differences.
const totalInto = (instance, share) =>
  output((differences) => {
    for (const [row, times] of differences.getInner()) instance.result += share(row) * times;
  });

// Each work wires a graph, and returns how to note a difference and how to send those noted.
const works = {
  sum(graph, instance) {
    const entries = input(graph);
    entries.stream.pipe(
      filter((row) => row[1] % 2 === 0),
      map((row) => [row[0], 3 * row[1]]),
      totalInto(instance, (row) => row[1]),
    );
    return { note: (key, value, times) => entries.rows.push([[key, value], times]), send: entries.send };
  },

  join(graph, instance) {
    const orders = input(graph);
    const customers = input(graph);
    orders.stream.pipe(
      join(customers.stream),
      totalInto(instance, (row) => row[1][0][0] ^ row[1][1][0]),
    );
    return {
      // The library need not hash a row whose first item sets it apart, and that is withdrawn as the same object.
      box: (key, value) => [value, key],
      note(key, row, times) {
        if (key % 10 === 0) customers.rows.push([[key, row], times]);
        else orders.rows.push([[(row[0] % (n / 10)) * 10, row], times]);
      },
      send() {
        orders.send();
        customers.send();
      },
    };
  },

  top(graph, instance) {
    const entries = input(graph);
    const top = new Map(); // how many times each value is there
    entries.stream.pipe(
      topKWithFractionalIndex((a, b) => b - a, { limit: 10 }),
      output((differences) => {
        for (const [[, [value]], times] of differences.getInner()) {
          const count = (top.get(value) ?? 0) + times;
          if (count === 0) top.delete(value);
          else top.set(value, count);
        }
        let rank = 0;
        instance.result = 0;
        for (const value of [...top.keys()].sort((a, b) => b - a)) {
          for (let i = top.get(value); i > 0; i--) instance.result += ++rank * value;
        }
      }),
    );
    let first = true;
    return {
      note: (key, value, times) => entries.rows.push([[key, value], times]),
      send() {
        // The library inserts into a sorted array, so a build in any other order is quadratic.
        if (first) entries.rows.sort((a, b) => b[0][1] - a[0][1]);
        first = false;
        entries.send();
      },
    };
  },
};

function input(graph) {
  const self = {
    stream: graph.newInput(),
    rows: [],
    send() {
      if (self.rows.length === 0) return;
      self.stream.sendData(new MultiSet(self.rows));
      self.rows = [];
    },
  };
  return self;
}

// The library stores no entries, and an edit must withdraw the old value, so a Map holds them.
function build() {
  const graph = new D2();
  const entries = new Map();
  const instance = { result: 0, transact };
  const { note, send, box = (key, value) => value } = works[work](graph, instance);
  graph.finalize();
  firstValues.forEach((value, key) => {
    const row = box(key, value);
    entries.set(key, row);
    note(key, row, 1);
  });
  send();
  graph.run();
  stream.state = firstState;
  return instance;

  function transact(edits) {
    for (let i = 0; i < edits; i++) {
      const key = below(n);
      const row = box(key, below(valueLimit));
      note(key, entries.get(key), -1);
      note(key, row, 1);
      entries.set(key, row);
    }
    send();
    graph.run();
  }
}

function liveBytes() {
  gc();
  return process.memoryUsage().heapUsed;
}

const firstValues = Array.from({ length: n }, () => below(valueLimit));
const firstState = stream.state;
let current;

function answer(verb, count, size) {
  if (verb === "edit") {
    const start = process.hrtime.bigint();
    for (let i = 0; i < count; i++) current.transact(size);
    return process.hrtime.bigint() - start;
  }
  const kept = [];
  current = undefined;
  const before = liveBytes();
  const start = process.hrtime.bigint();
  for (let i = 0; i < count; i++) {
    current = build();
    if (verb === "keep") {
      current.transact(size);
      kept.push(current);
    }
  }
  if (verb === "build") return process.hrtime.bigint() - start;
  const bytes = liveBytes() - before;
  current = kept.pop(); // so that they are live until here
  return bytes;
}

for await (const line of createInterface({ input: process.stdin })) {
  const [verb, count, size] = line.split(" ");
  const measured = answer(verb, Number(count), Number(size));
  console.log(`${measured} ${current.result}`);
}
