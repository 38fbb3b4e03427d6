import { CompileError } from "@bravais/kernels";
import { type Integrals, type Language, quadratureLoop } from "./quadrature-loop.ts";
import type { Space } from "./space.ts";

/** Adds each integrand's load to its array, and each density's integral and its round-off to `totals`. */
export type QuadratureKernel = (
  space: Space,
  inputs: readonly Float64Array[],
  loads: readonly Float64Array[],
  time: number,
  totals: Float64Array,
) => void;

/** The most that a call through koffi can take beside the other arguments. */
const MOST_ARRAYS = 48;

const PRELUDE = `
#ifdef __AVX__
#define LANES 4
#else
#define LANES 2
#endif
typedef double vec __attribute__((vector_size(8 * LANES)));
#define EACH_LANE _Pragma("GCC unroll 4") for (int l = 0; l < LANES; l++)
#define ACROSS(value) ({ vec lanes; EACH_LANE { const long t = first + l < count ? first + l : first; lanes[l] = value; } lanes; })
#define MAP(value, image) ({ vec lanes = value - (vec){0}; EACH_LANE { const double x = lanes[l]; lanes[l] = image; } lanes; })
`;

/** The functions of x that C rounds as JavaScript does. */
const EXACT_FUNCTIONS: Readonly<Partial<Record<string, string>>> = {
  abs: "__builtin_fabs(x)",
  sqrt: "__builtin_sqrt(x)",
  step: "x > 0",
};

/**
 * The loop in C, with a triangle in each lane. It gives the same bits as JavaScript, so there is none
 * for an integrand with a function that the two may round differently.
 */
export function nativeQuadrature(first: Space, integrals: Integrals): QuadratureKernel | undefined {
  if (!first.kernels) return undefined;
  const constants: number[] = [];
  let isExact = true;
  const language: Language = {
    declaration: "const __auto_type",
    counter: "int",
    constant: (value) => `constants[${constants.push(value) - 1}]`,
    call(name, operand) {
      isExact &&= name in EXACT_FUNCTIONS;
      return `MAP(${operand}, ${EXACT_FUNCTIONS[name]})`;
    },
    index: (name, value) => `\n#define ${name} (${value})\n`,
    across: (value) => `ACROSS(${value})`,
    accumulator: (name) => `vec ${name} = {0};`,
    inTurn: (statements) =>
      `EACH_LANE if (first + l < count) { const long t = first + l; ${statements} }`,
    own: (name) => `${name}[l]`,
  };
  const { body, hasMetric, hasPositions, hostFunctions } = quadratureLoop(
    first,
    integrals,
    language,
  );
  const arrays = [
    ...integrals.inputs.map((_, i) => `in${i}`),
    ...integrals.outputs.map((_, i) => `load${i}`),
  ];
  if (!isExact || hostFunctions.length > 0 || arrays.length > MOST_ARRAYS) return undefined;
  const pointers = [
    "constants",
    "rule",
    "slopes",
    "areas",
    "metric",
    "positions",
    "totals",
    ...arrays,
  ];
  const head = `void integrate(int count, int triangleStride, int pointStride, double time, int *cells, ${pointers.map((name) => `double *${name}`)})`;
  let integrate: (...parameters: unknown[]) => void;
  try {
    const source = `${PRELUDE}${head} { for (long first = 0; first < count; first += LANES) { ${body} } }`;
    integrate = first.kernels.compile(source).func(head);
  } catch (error) {
    if (error instanceof CompileError) return undefined;
    throw error;
  }
  const values = Float64Array.from(constants);
  return (space, inputs, loads, time, totals) => {
    const { areas, cells, element } = space;
    const metric = hasMetric ? space.metric : { values, triangleStride: 0, pointStride: 0 };
    const positions = hasPositions ? space.pointPositions : values;
    integrate(
      ...[areas.length, metric.triangleStride, metric.pointStride, time, cells],
      ...[values, element.rule, element.slopes, areas, metric.values, positions, totals],
      ...inputs,
      ...loads.slice(0, integrals.outputs.length),
    );
  };
}
