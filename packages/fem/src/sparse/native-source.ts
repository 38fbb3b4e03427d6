import { THREAD_POOL_SOURCE } from "@bravais/kernels";

/**
 * The numeric half of lu.ts and dense-front.ts in C, with a complex number to a vector. Each sum has
 * the same terms in the same order as there, so both give the same bits. Speed comes from running
 * several sums side by side, and the subtrees of the dissection on threads.
 */
export const SPARSE_SOURCE = /* c */ `
${THREAD_POOL_SOURCE}
#include <stddef.h>
typedef double Z __attribute__((vector_size(16), aligned(8)));
#define INLINE static inline __attribute__((always_inline))
#define EACH(i, n) _Pragma("GCC unroll 4") for (int i = 0; i < n; i++)
#define FRONTS int count, const int *pivotStarts, const int *borderStarts, const int *borders, const int *order, \\
  const double *factorStarts, int threads, int subtrees, const int *bounds

/* bounds holds the first front of each subtree and the one after its last. The rest are the top. */
typedef struct {
  int count, threads, subtrees, adjoint;
  const int *pivotStarts, *borderStarts, *borders, *order, *bounds, *places, *rowStarts, *columns, *mirrors;
  const double *factorStarts;
  const unsigned char *children;
  const Z *matrix;
  Z *lower, *upper, *reciprocals, *x, **stacks;
  size_t frontSize, stackSize;
} job;
#define JOB_OF_FRONTS .count = count, .pivotStarts = pivotStarts, .borderStarts = borderStarts, .borders = borders, \\
  .order = order, .factorStarts = factorStarts, .threads = threads, .subtrees = subtrees, .bounds = bounds
#define OPEN(j) const int *pivotStarts = j->pivotStarts, *borderStarts = j->borderStarts, *borders = j->borders
#define FACTOR_OF(j, factor, front) ((factor) + (ptrdiff_t)(j->factorStarts[front] / 2))

static _Thread_local pool workers;

static void on_subtrees(job *j, task work) {
  if (j->subtrees == 0) return;
  if (workers.threads != j->threads) {
    if (workers.workers) pool_stop(&workers);
    pool_start(&workers, j->threads);
  }
  if (workers.workers) pool_run(&workers, work, j, j->subtrees);
  else for (int s = 0; s < j->subtrees; s++) work(j, s, 0);
}

/* The pool flushes subnormal numbers, and JavaScript does not. */
#define KEEP_SUBNORMALS() set_float_mode(float_mode() & ~(unsigned long)FLUSH_SUBNORMALS)

INLINE Z turned(Z x) { return (Z){-x[1], x[0]}; }
INLINE Z product(Z f, Z x, Z ix) { return f[0] * x + f[1] * ix; }
INLINE Z times(Z f, Z x) { return product(f, x, turned(x)); }
INLINE ptrdiff_t rowOffset(ptrdiff_t i, ptrdiff_t pivots) {
  return (i < pivots ? i * (i - 1) : pivots * (2 * i - pivots - 1)) / 2;
}

/* Entry k of n rows of L and of U transposed, the first of which is row i. */
INLINE void crout(int n, ptrdiff_t i, ptrdiff_t k, const Z *values, ptrdiff_t size, int pivots, Z *lower, Z *upper, Z *reciprocals) {
  Z l[2], u[2];
  const ptrdiff_t row = rowOffset(i, pivots), own = rowOffset(k, pivots);
  EACH(r, n) l[r] = values[(i + r) * size + k], u[r] = values[k * size + i + r];
  for (int p = 0; p < k; p++) {
    const Z a = upper[own + p], b = lower[own + p], ia = turned(a), ib = turned(b);
    EACH(r, n) {
      l[r] -= product(lower[row + r * pivots + p], a, ia);
      u[r] -= product(upper[row + r * pivots + p], b, ib);
    }
  }
  if (k == i) reciprocals[k] = (Z){l[0][0], -l[0][1]} / (l[0][0] * l[0][0] + l[0][1] * l[0][1]);
  else EACH(r, n) lower[row + r * pivots + k] = l[r], upper[row + r * pivots + k] = times(u[r], reciprocals[k]);
}

/* A block of m × n entries of the Schur complement. */
INLINE void update(int m, int n, Z *to, int border, const Z *from, int size, const Z *lower, const Z *upper, int pivots) {
  Z sums[4][2];
  EACH(i, m) EACH(j, n) sums[i][j] = from[i * size + j];
  for (int p = 0; p < pivots; p++) EACH(j, n) {
    const Z x = upper[j * pivots + p], ix = turned(x);
    EACH(i, m) sums[i][j] -= product(lower[i * pivots + p], x, ix);
  }
  EACH(i, m) EACH(j, n) to[i * border + j] = sums[i][j];
}

INLINE void updateRows(int m, Z *to, int border, const Z *from, int size, const Z *lower, const Z *upper, int pivots) {
  ptrdiff_t j = 0;
  for (; j + 2 <= border; j += 2) update(m, 2, to + j, border, from + j, size, lower, upper + j * pivots, pivots);
  if (j < border) update(m, 1, to + j, border, from + j, size, lower, upper + j * pivots, pivots);
}

/* Eliminates some fronts. Their updates wait on a stack, whose new top is returned. */
static Z *eliminate(const job *j, int from, int to, int *rows, int **waitingTop, Z *values, Z *top) {
  OPEN(j);
  const int *order = j->order, *places = j->places, *rowStarts = j->rowStarts, *columns = j->columns, *mirrors = j->mirrors;
  const unsigned char *children = j->children;
  const Z *matrix = j->matrix;
  Z *reciprocals = j->reciprocals;
  int *waiting = *waitingTop;
  for (int front = from; front < to; front++) {
    Z *lower = FACTOR_OF(j, j->lower, front), *upper = FACTOR_OF(j, j->upper, front);
    const int start = pivotStarts[front], end = pivotStarts[front + 1], pivots = end - start;
    ptrdiff_t size = 0;
    for (int place = start; place < end; place++) rows[place] = size++;
    for (int i = borderStarts[front]; i < borderStarts[front + 1]; i++) rows[borders[i]] = size++;
    memset(values, 0, size * size * sizeof(Z));
    for (int place = start; place < end; place++) {
      for (int entry = rowStarts[order[place]]; entry < rowStarts[order[place] + 1]; entry++) {
        const int other = places[columns[entry]];
        if (other < place) continue;
        values[rows[place] * size + rows[other]] = matrix[entry];
        values[rows[other] * size + rows[place]] = matrix[mirrors[entry]];
      }
    }
    for (int n = children[front]; n > 0; n--) {
      const int child = *--waiting, *own = borders + borderStarts[child];
      const ptrdiff_t length = borderStarts[child + 1] - borderStarts[child];
      top -= length * length;
      for (int i = 0; i < length; i++) {
        Z *row = values + rows[own[i]] * size;
        for (int k = 0; k < length; k++) row[rows[own[k]]] += top[i * length + k];
      }
    }
    for (ptrdiff_t i = 0; i < size; i++) {
      if (i >= pivots && i + 1 < size) {
        for (int k = 0; k < pivots; k++) crout(2, i, k, values, size, pivots, lower, upper, reciprocals + start);
        i++;
      } else for (int k = 0; k <= i && k < pivots; k++) crout(1, i, k, values, size, pivots, lower, upper, reciprocals + start);
    }
    const ptrdiff_t border = size - pivots, first = rowOffset(pivots, pivots);
    for (ptrdiff_t i = 0; i < border; i++) {
      const Z *from = values + (pivots + i) * size + pivots, *row = lower + first + i * pivots;
      if (i + 4 <= border) updateRows(4, top + i * border, border, from, size, row, upper + first, pivots), i += 3;
      else updateRows(1, top + i * border, border, from, size, row, upper + first, pivots);
    }
    top += border * border;
    *waiting++ = front;
  }
  *waitingTop = waiting;
  return top;
}

/* Leaves the subtree's update at the bottom of a stack of its own, or no stack if memory is refused. */
static void eliminate_subtree(void *context, int s, int thread) {
  job *j = context;
  KEEP_SUBNORMALS();
  const int unknowns = j->pivotStarts[j->count];
  Z *stack = j->stacks[s] = malloc((j->stackSize + j->frontSize) * sizeof(Z) + (unknowns + j->count) * sizeof(int));
  if (!stack) return;
  int *rows = (int *)(stack + j->stackSize + j->frontSize), *waiting = rows + unknowns;
  eliminate(j, j->bounds[2 * s], j->bounds[2 * s + 1], rows, &waiting, stack + j->stackSize, stack);
}

void factorise(FRONTS, const int *places, const unsigned char *children, const int *rowStarts, const int *columns, const int *mirrors,
    int *rows, int *waiting, Z *values, Z *top, const Z *matrix, Z *lower, Z *upper, Z *reciprocals, size_t frontSize, size_t stackSize) {
  Z *stacks[subtrees + 1];
  job j = {JOB_OF_FRONTS, .places = places, .children = children, .rowStarts = rowStarts, .columns = columns, .mirrors = mirrors,
    .matrix = matrix, .lower = lower, .upper = upper, .reciprocals = reciprocals, .stacks = stacks, .frontSize = frontSize, .stackSize = stackSize};
  on_subtrees(&j, eliminate_subtree);
  int done = 0;
  for (int s = 0; s < subtrees; s++) {
    if (!stacks[s]) continue;
    top = eliminate(&j, done, bounds[2 * s], rows, &waiting, values, top);
    done = bounds[2 * s + 1];
    const ptrdiff_t border = borderStarts[done] - borderStarts[done - 1];
    memcpy(top, stacks[s], border * border * sizeof(Z));
    free(stacks[s]);
    top += border * border;
    *waiting++ = done - 1;
  }
  eliminate(&j, done, count, rows, &waiting, values, top);
}

/* A solve streams through its factors, and the processor's own prefetching stops at each page. */
#define AHEAD 1024

/* Takes n rows of a factor, times the pivots' values, from those rows' unknowns. */
INLINE void gather(int n, Z *x, const int *at, const Z *rows, const Z *known, int length) {
  Z sums[4];
  EACH(r, n) sums[r] = x[at[r]];
  for (int q = 0; q < length; q++) {
    const Z value = known[q], other = turned(value);
    __builtin_prefetch(rows + n * q + AHEAD);
    EACH(r, n) sums[r] -= product(rows[r * length + q], value, other);
  }
  EACH(r, n) x[at[r]] = sums[r];
}

/* Takes n rows of a factor, last first and times their unknowns, from the pivots' values. */
INLINE void scatter(int n, const Z *x, const int *at, const Z *rows, Z *unknown, int length) {
  Z known[4], other[4];
  EACH(r, n) known[r] = x[at[r]], other[r] = turned(known[r]);
  for (int q = length - 1; q >= 0; q--) {
    Z value = unknown[q];
    __builtin_prefetch(rows + n * q - AHEAD);
    EACH(r, n) value -= product(rows[(n - 1 - r) * length + q], known[n - 1 - r], other[n - 1 - r]);
    unknown[q] = value;
  }
}

/* Forward substitution in some fronts: of the unknowns before limit if inner, or else of the others. */
static void forward(const job *j, int from, int to, int limit, int inner) {
  OPEN(j);
  Z *x = j->x;
  for (int front = from; front < to; front++) {
    const int start = pivotStarts[front], pivots = pivotStarts[front + 1] - start;
    const Z *factor = FACTOR_OF(j, j->adjoint ? j->upper : j->lower, front);
    for (int i = start; inner && i < start + pivots; i++) {
      gather(1, x, &i, factor + rowOffset(i - start, pivots), x + start, i - start);
      if (!j->adjoint) x[i] = times(x[i], j->reciprocals[i]);
    }
    int split = borderStarts[front + 1];
    while (split > borderStarts[front] && borders[split - 1] >= limit) split--;
    int i = inner ? borderStarts[front] : split;
    const int last = inner ? split : borderStarts[front + 1];
    factor += rowOffset(pivots + i - borderStarts[front], pivots);
    for (; i + 4 <= last; i += 4, factor += 4 * pivots) gather(4, x, borders + i, factor, x + start, pivots);
    for (; i < last; i++, factor += pivots) gather(1, x, borders + i, factor, x + start, pivots);
  }
}

static void backward(const job *j, int from, int to) {
  OPEN(j);
  Z *x = j->x;
  const Z *factor = FACTOR_OF(j, j->adjoint ? j->lower : j->upper, to);
  for (int front = to - 1; front >= from; front--) {
    const int start = pivotStarts[front], pivots = pivotStarts[front + 1] - start, first = borderStarts[front];
    int i = borderStarts[front + 1];
    for (; i - 4 >= first; i -= 4) scatter(4, x, borders + i - 4, factor -= 4 * pivots, x + start, pivots);
    for (; i > first; i--) scatter(1, x, borders + i - 1, factor -= pivots, x + start, pivots);
    for (i = start + pivots - 1; i >= start; i--) {
      if (j->adjoint) x[i] = times(x[i], j->reciprocals[i]);
      scatter(1, x, &i, factor -= i - start, x + start, i - start);
    }
  }
}

static void forward_subtree(void *context, int s, int thread) {
  const job *j = context;
  KEEP_SUBNORMALS();
  forward(j, j->bounds[2 * s], j->bounds[2 * s + 1], j->pivotStarts[j->bounds[2 * s + 1]], 1);
}

static void backward_subtree(void *context, int s, int thread) {
  const job *j = context;
  KEEP_SUBNORMALS();
  backward(j, j->bounds[2 * s], j->bounds[2 * s + 1]);
}

void multiply_real(int rows, const int *rowStarts, const int *columns, const double *matrix, const Z *x, Z *result) {
  for (int row = 0, entry = 0; row < rows; row++) {
    Z sum = {0};
    for (const int end = rowStarts[row + 1]; entry < end; entry++) sum += matrix[entry] * x[columns[entry]];
    result[row] = sum;
  }
}

void solve(FRONTS, Z *lower, Z *upper, Z *reciprocals, Z *x, Z *b, int adjoint) {
  job j = {JOB_OF_FRONTS, .lower = lower, .upper = upper, .reciprocals = reciprocals, .x = x, .adjoint = adjoint};
  const Z sign = {1, adjoint ? -1 : 1};
  const int unknowns = pivotStarts[count];
  for (int place = 0; place < unknowns; place++) x[place] = sign * b[order[place]];
  on_subtrees(&j, forward_subtree);
  /* What the subtrees take from the unknowns that they share is done here, in the order of one thread. */
  for (int s = 0; s <= subtrees; s++) {
    forward(&j, s ? bounds[2 * s - 1] : 0, s < subtrees ? bounds[2 * s] : count, unknowns, 1);
    if (s < subtrees) forward(&j, bounds[2 * s], bounds[2 * s + 1], pivotStarts[bounds[2 * s + 1]], 0);
  }
  for (int s = subtrees; s >= 0; s--) backward(&j, s ? bounds[2 * s - 1] : 0, s < subtrees ? bounds[2 * s] : count);
  on_subtrees(&j, backward_subtree);
  for (int place = 0; place < unknowns; place++) b[order[place]] = sign * x[place];
}
`;
