// Runs one workload on one library: node peer.js LIBRARY WORKLOAD
// The protocol is described in runner.go, and the workloads in workloads.go.
import { createInterface } from "node:readline";

const [library, workload] = process.argv.slice(2);
const lib = await import(library);
const { signal, computed, effect } = lib;

// A process loads one library, so the compiler inlines these.
const alien = library === "alien-signals";
const get = alien ? (s) => s() : (s) => s.value;
const set = alien ? (s, v) => { s(v); } : (s, v) => { s.value = v; };
const batch = alien ? (fn) => { lib.startBatch(); fn(); lib.endBatch(); } : lib.batch;

const size = 1000, layers = 20, width = 50;
const seen = [];
const times = (n, fn) => Array.from({ length: n }, (_, i) => fn(i));
const plusOne = (x) => computed(() => get(x) + 1);

function watch(rules) {
  for (const rule of rules) {
    const i = seen.push(0) - 1;
    effect(() => { seen[i] = get(rule); });
  }
}

// chain reads each link as it is made, or the first read would overflow the stack.
function chain(end, link) {
  for (let i = 0; i < size; i++) get(end = link(end));
  return end;
}

function overOneValue(build) {
  const x = signal(0);
  watch(build(x));
  return (i) => set(x, i);
}

const workloads = {
  chain: () => overOneValue((x) => [chain(x, plusOne)]),
  fanout: () => overOneValue((x) => times(size, () => plusOne(x))),
  diamond: () => overOneValue((x) => {
    const rules = times(size, () => plusOne(x));
    return [computed(() => {
      let sum = 0;
      for (let i = 0; i < rules.length; i++) sum += get(rules[i]);
      return sum;
    })];
  }),
  cutoff: () => overOneValue((x) => [chain(computed(() => Math.min(get(x), 1)), plusOne)]),
  single: () => overOneValue((x) => [plusOne(x)]),

  cellx() {
    const all = times(4, () => signal(0));
    for (let i = 0; i < size; i++) {
      const [a, b, c, d] = all.slice(-4);
      all.push(computed(() => get(b)), computed(() => get(a) - get(c)), computed(() => get(b) + get(d)), computed(() => get(c)));
    }
    watch(all.slice(4));
    return (i) => batch(() => { set(all[0], i); set(all[1], 2 * i); set(all[2], 4 * i); set(all[3], 8 * i); });
  },

  switch() {
    const flag = signal(false), a = signal(10), b = signal(20);
    watch(times(size, () => computed(() => (get(flag) ? get(a) : get(b)) + 1)));
    return (i) => set(flag, i % 2 === 1);
  },

  strings() {
    const words = ["reactive-0", "reactive-1", "reactive-2", "reactive-3", "reactive-4", "reactive-5", "reactive-6"];
    const digit = (word) => word.charCodeAt(9) - 48;
    const x = signal(words[0]);
    const end = chain(x, (behind) => computed(() => words[(digit(get(behind)) + 1) % 7]));
    effect(() => { seen[0] = digit(get(end)); });
    return (i) => set(x, words[i % 7]);
  },

  structs() {
    const x = signal({ x: 0, y: 0, weight: 0.5 });
    const end = chain(x, (behind) => computed(() => {
      const p = get(behind);
      return { x: p.x + 1, y: p.y, weight: p.weight };
    }));
    effect(() => { seen[0] = get(end).x; });
    return (i) => set(x, { x: i, y: 1, weight: 0.5 });
  },

  random() {
    let seed = 1;
    const next = (n) => (seed = seed * 75 % 65537) % n;
    const values = times(width, () => signal(0));
    let top = values.map(plusOne);
    for (let i = 0; i < layers; i++) {
      const below = top;
      top = times(width, () => {
        const a = below[next(width)], b = below[next(width)], other = below[next(width)];
        const c = next(4) === 0 ? other : b;
        return computed(() => {
          const v = get(a);
          return (v + get(v & 1 ? c : b)) & 0xffff;
        });
      });
    }
    watch(top);
    return (i) => set(values[i % width], i * 7 % 1009);
  },
};

// A computed is lazy already, so a lazy workload is the same as its eager one.
const write = workloads[workload.replace(/^lazy/, "")]();
let count = 0;

function run(n) {
  for (let i = 0; i < n; i++) write(count = count % 100000 + 1);
}

for await (const line of createInterface({ input: process.stdin })) {
  const start = process.hrtime.bigint();
  run(Number(line));
  const elapsed = process.hrtime.bigint() - start;
  console.log(`${elapsed} ${seen.reduce((sum, v, i) => sum + v * (i % 7 + 1), 0)}`);
}
