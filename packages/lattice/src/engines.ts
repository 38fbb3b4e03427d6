import {
  BYTES_PER_REAL,
  type Compiler,
  compileFunction,
  interleaving,
  JAVASCRIPT,
  loadLibrary,
  type Precision,
  SimdDialect,
  simdPrelude,
  THREAD_POOL_SOURCE,
} from "@bravais/kernels";
import { MARK_HEADER } from "./activity.ts";
import { type Language, SIZES } from "./sweep-source.ts";

export type Memory = Float64Array | Float32Array;

/** What one run of a sweep works on. Each thread has `scratchLength` numbers from `scratch` on. */
export interface Job {
  readonly memory: Memory;
  readonly sizes: Float64Array;
  readonly scalars: Float64Array;
  /** Each slab's sums, which the caller adds up in order, so that threads change no bit. */
  readonly totals: Float64Array;
  readonly scratch: number;
  readonly scratchLength: number;
  /** Those of an `Activity`, for a sparse sweep. */
  readonly marks?: Int32Array;
}

export interface Kernels {
  run(sweep: number, job: Job): void;
  dispose(): void;
}

export interface Engine {
  readonly precision: Precision;
  readonly lanes: number;
  readonly threads: number;
  compile(write: (language: Language) => string[]): Kernels;
}

/** Wellons's lowbias32, twice, with one key before each round. */
const ROUNDS = [16, 0x7feb352d, 15, 0x846ca68b, 16] as const;

const JAVASCRIPT_UNIFORM = `
const mix = (h) => {
  h = Math.imul(h ^ (h >>> ${ROUNDS[0]}), ${ROUNDS[1]});
  h = Math.imul(h ^ (h >>> ${ROUNDS[2]}), ${ROUNDS[3]});
  return h ^ (h >>> ${ROUNDS[4]});
};
const uniform = (site, a, b) => ((mix((mix(site ^ a) + b) | 0) >>> 1) + 0.5) / 2 ** 31;`;

const PLAIN: Language = {
  dialect: JAVASCRIPT,
  index: "let",
  lanes: "1",
  emptySum: (name) => `let ${name} = 0;`,
  load: (index) => `m[${index}]`,
  broadcast: (value) => value,
  store: (index, value) => `m[${index}] = ${value};`,
  add: (sum, value) => `${sum} += ${value};`,
  total: (sum) => sum,
  seen: {
    start: "let seen = 0;",
    add: (value, index) => `if (${value} !== 0) seen |= marks[${index}];`,
    word: "seen",
  },
  lowestBit: (word) => `(31 - Math.clz32(${word} & -${word}))`,
};

export const JS_ENGINE: Engine = {
  precision: "double",
  lanes: 1,
  threads: 1,
  compile(write) {
    const sweeps = write(PLAIN).map((body) =>
      compileFunction<() => (job: Job) => void>(
        [],
        `${JAVASCRIPT_UNIFORM}
        return ({ memory: m, sizes: given, scalars, totals, scratch, marks }) => {
          const sizes = Array.from(given, (size) => size | 0), first = 0, last = sizes[${SIZES.indexOf("nz")}];
          ${body}
        };`,
      )(),
    );
    return { run: (sweep, job) => sweeps[sweep](job), dispose() {} };
  },
};

const vectorHelpers = (lanes: number): string => `
#include <stdlib.h>
typedef real unaligned VECTOR_OF(real) __attribute__((aligned(sizeof(real))));
typedef uint32_t words VECTOR_OF(uint32_t);
typedef int32_t integers VECTOR_OF(int32_t);
typedef int32_t unaligned_integers VECTOR_OF(int32_t) __attribute__((aligned(4)));
#define LANE_NUMBERS {${Array.from({ length: lanes }, (_, l) => l)}}

INLINE mask within(long left) { return (vec)LANE_NUMBERS < (real)left; }
INLINE void store_within(real *at, vec value, long left) {
  if (left < LANES) value = (vec)(((mask)value & within(left)) | ((mask)*(unaligned *)at & ~within(left)));
  *(unaligned *)at = value;
}
INLINE wide only_within(vec value, long left) { return widen(left < LANES ? (vec)((mask)value & within(left)) : value); }
INLINE double total_of(wide sum) { double total = 0; for (int l = 0; l < LANES; l++) total += sum[l]; return total; }
INLINE integers marked(vec value, const int32_t *at) { return __builtin_convertvector(value != 0, integers) & *(const unaligned_integers *)at; }
INLINE int32_t any_of(integers seen) { int32_t word = 0; for (int l = 0; l < LANES; l++) word |= seen[l]; return word; }
INLINE words mix(words h) {
  h = (h ^ h >> ${ROUNDS[0]}) * ${ROUNDS[1]}u;
  h = (h ^ h >> ${ROUNDS[2]}) * ${ROUNDS[3]}u;
  return h ^ h >> ${ROUNDS[4]};
}
INLINE vec uniform(long site, double a, double b) {
  const words h = mix(mix(((words)LANE_NUMBERS + (uint32_t)site) ^ (uint32_t)a) + (uint32_t)b);
  return narrow((__builtin_convertvector((integers)(h >> 1), wide) + 0.5) * 0x1p-31);
}
#define SWEEP(name) static void name(real *m, const double *restrict sizes, const double *restrict scalars, \\
  const real *restrict constants, double *totals, int32_t *marks, long scratch, long first, long last)
`;

const entryPoints = (count: number, constants: number): string => `
typedef struct {
  pool pool;
  int threads, sweep;
  real *memory, constants[${constants + 1}];
  const double *sizes, *scalars;
  double *totals;
  int32_t *marks;
  long scratch, scratch_length;
} engine;

static void run_share(void *context, int item, int thread) {
  static __typeof__(sweep0) *const SWEEPS[] = {${Array.from({ length: count }, (_, i) => `sweep${i}`)}};
  const engine *e = context;
  const long slabs = e->sizes[${SIZES.indexOf("nz")}];
  const long first = e->marks ? e->marks[${MARK_HEADER.length} + item] : slabs * item / e->threads;
  const long last = e->marks ? e->marks[${MARK_HEADER.length} + item + 1] : slabs * (item + 1) / e->threads;
  if (first < last)
    SWEEPS[e->sweep](e->memory, e->sizes, e->scalars, e->constants, e->totals, e->marks, e->scratch + thread * e->scratch_length, first, last);
}

void destroy(engine *e) { pool_stop(&e->pool); free(e); }

engine *create(int threads, const double *constants) {
  engine *e = aligned_alloc(128, (sizeof(engine) + 127) / 128 * 128);
  if (!e) return 0;
  *e = (engine){.threads = threads};
  for (int i = 0; i < ${constants}; i++) e->constants[i] = constants[i];
  if (pool_start(&e->pool, threads)) return e;
  destroy(e);
  return 0;
}

void run(engine *e, int sweep, real *memory, const double *sizes, const double *scalars, double *totals, double scratch, double length, int32_t *marks) {
  e->sweep = sweep, e->memory = memory, e->sizes = sizes, e->scalars = scalars, e->totals = totals;
  e->scratch = scratch, e->scratch_length = length, e->marks = marks;
  pool_run(&e->pool, run_share, e, e->threads);
}
`;

/** Sizes and parameters are data, so one compiled kernel serves every grid. */
export function nativeEngine(compiler: Compiler, precision: Precision, threads: number): Engine {
  const lanes = compiler.vectorBytes / BYTES_PER_REAL[precision];
  const compile: Engine["compile"] = (write) => {
    const dialect = new SimdDialect();
    const bodies = write({
      dialect,
      index: "long",
      lanes: "LANES",
      emptySum: (name) => `wide ${name} = {0};`,
      load: (index) => `*(const unaligned *)(m + ${index})`,
      broadcast: (value) => `splat(${value})`,
      store: (index, value, left = "LANES") => `store_within(m + ${index}, ${value}, ${left});`,
      add: (sum, value, left) => `${sum} += only_within(${value}, ${left});`,
      total: (sum) => `total_of(${sum})`,
      seen: {
        start: "integers seen = {0};",
        add: (value, index) => `seen |= marked(${value}, marks + ${index});`,
        word: "any_of(seen)",
      },
      lowestBit: (word) => `__builtin_ctzl(${word})`,
    });
    const source = [
      simdPrelude(precision, lanes),
      THREAD_POOL_SOURCE,
      vectorHelpers(lanes),
      ...bodies.map((body, i) => `SWEEP(sweep${i}) {\n${body}\n}`),
      entryPoints(bodies.length, dialect.constants.length),
    ].join("\n");
    const library = loadLibrary(interleaving(compiler), source);
    const real = precision === "double" ? "double" : "float";
    const run = library.func(
      `void run(void *, int, ${real} *, const double *, const double *, double *, double, double, int32_t *)`,
    );
    let handle = library.func("void *create(int, const double *)")(
      threads,
      Float64Array.from(dialect.constants),
    );
    if (!handle) throw new RangeError(`The system refused ${threads} threads.`);
    return {
      run(sweep, { memory, sizes, scalars, totals, scratch, scratchLength, marks }) {
        if (!handle) throw new Error("The engine has been disposed of.");
        run(handle, sweep, memory, sizes, scalars, totals, scratch, scratchLength, marks ?? null);
      },
      dispose() {
        if (handle) library.func("void destroy(void *)")(handle);
        handle = null;
      },
    };
  };
  return { precision, lanes, threads, compile };
}
