import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { lineChart } from "@bravais/io";
import { examplePath, type Overrides, readCase, run } from "@bravais/simulation";
import { median, rounded, type Suite } from "./harness.ts";

/** A method, and its runs from coarse to fine. */
type Ladders = Readonly<Record<string, readonly Overrides[]>>;

interface Problem {
  readonly example: string;
  readonly title: string;
  readonly column: string;
  readonly common: Overrides;
  /** Far finer than any run on a ladder. */
  readonly reference: Overrides;
  readonly ladders: Ladders;
}

/** Runs that share some keys, and take the others from lists of one length. */
function ladder(
  shared: Overrides,
  lists: Readonly<Record<string, readonly number[]>>,
): Overrides[] {
  const entries = Object.entries(lists);
  return entries[0][1].map((_, i) => ({
    ...shared,
    ...Object.fromEntries(entries.map(([key, values]) => [key, values[i]])),
  }));
}

const [SPACING, DEGREE, STEP, TOLERANCE] = [
  "domain.spacing",
  "domain.degree",
  "time.step",
  "time.tolerance",
];
const SINGLE = { "solver.precision": "single" };
const scheme = (name: string): Overrides => ({ "time.scheme": name });
const mesh = (order: number, adaptive = false): Overrides => ({
  "solver.backend": "fem",
  "mesh.order": order,
  "mesh.adaptive": adaptive,
});

const GRAIN_GRIDS = { [SPACING]: [5.4, 4, 2.7, 2], [STEP]: [2, 1, 0.5, 0.25] };
const SPHERE_GRIDS = { [DEGREE]: [20, 26, 34, 44], [STEP]: [0.2, 0.1, 0.05, 0.025] };
const SPINODAL_GRIDS = { [SPACING]: [2.5, 2, 1.6, 1.25], [STEP]: [0.4, 0.2, 0.1, 0.05] };

const PROBLEMS: readonly Problem[] = [
  {
    example: "grain",
    title: "The APFC grain to time 200",
    column: "excess_energy",
    common: { "time.end": 200, "output.every": 50 },
    reference: { [SPACING]: 1, [STEP]: 0.0625 },
    ladders: {
      etd1: ladder(scheme("etd1"), GRAIN_GRIDS),
      etdrk2: ladder(scheme("etdrk2"), GRAIN_GRIDS),
      etdrk4: ladder({}, GRAIN_GRIDS),
      "etdrk4, single": ladder(SINGLE, GRAIN_GRIDS),
      "P1, uniform": ladder(mesh(1), { [SPACING]: [4, 2, 1], [STEP]: [2, 2, 1] }),
      "P1, adaptive": ladder(mesh(1, true), {
        [SPACING]: [4, 2, 1],
        "mesh.tolerance": [0.08, 0.02, 0.005],
      }),
      "P2, uniform": ladder(mesh(2), { [SPACING]: [8, 4, 2.7], [STEP]: [2, 1, 0.5] }),
    },
  },
  {
    example: "sheet-bump",
    title: "Three dislocations on a bump, relaxed",
    column: "excess_energy",
    common: { "time.end": 2000, "output.every": 2000 },
    reference: { [SPACING]: 1.5 },
    ladders: {
      spectral: ladder({}, { [SPACING]: [5, 4, 3, 2.4] }),
      "P1, adaptive": ladder(mesh(1, true), { [SPACING]: [4, 2], "mesh.tolerance": [0.04, 0.01] }),
      "P2, adaptive": ladder(mesh(2, true), { [SPACING]: [6, 3], "mesh.tolerance": [0.04, 0.01] }),
    },
  },
  {
    example: "active-smooth",
    title: "The active crystal on a sphere to time 10",
    column: "energy",
    common: {},
    reference: { [DEGREE]: 72, [STEP]: 0.005 },
    ladders: {
      etd1: ladder(scheme("etd1"), SPHERE_GRIDS),
      etdrk2: ladder(scheme("etdrk2"), SPHERE_GRIDS),
      etdrk4: ladder({}, SPHERE_GRIDS),
      "etdrk4, single": ladder(SINGLE, SPHERE_GRIDS),
      P1: ladder(mesh(1), { [SPACING]: [1.2, 0.8, 0.5], [STEP]: [0.2, 0.1, 0.1] }),
      P2: ladder(mesh(2), { [SPACING]: [2.4, 1.6, 1.1], [STEP]: [0.2, 0.1, 0.05] }),
    },
  },
  {
    example: "pfhub-1b",
    title: "PFHub 1b to time 100",
    column: "energy",
    common: { "time.end": 100, "output.every": 20 },
    reference: { [SPACING]: 0.8, [TOLERANCE]: 1e-6 },
    ladders: {
      etd1: ladder(scheme("etd1"), SPINODAL_GRIDS),
      etdrk2: ladder(scheme("etdrk2"), SPINODAL_GRIDS),
      etdrk4: ladder({}, SPINODAL_GRIDS),
      "etdrk4, single": ladder(SINGLE, SPINODAL_GRIDS),
      lattice: ladder({ "solver.backend": "lattice" }, { [SPACING]: [2, 1, 0.7, 0.5] }),
      P1: ladder(mesh(1), { [SPACING]: [2.5, 1.6], [STEP]: [0.4, 0.2] }),
      P2: ladder(mesh(2), { [SPACING]: [5, 3.2], [STEP]: [0.4, 0.2] }),
    },
  },
];

type Point = Record<"seconds" | "unknowns" | "error", number>;

/** The compared column at each row after the first, or at the end of a relaxation, and the cost. */
async function solve(
  { example, column, common }: Problem,
  overrides: Overrides,
): Promise<Omit<Point, "error"> & { values: number[] }> {
  const source = readCase(examplePath(example), { ...common, ...overrides, "solver.threads": 1 });
  const { series, summary } = await run(source);
  return {
    seconds: summary.timings.setup + summary.timings.stepping,
    unknowns: Math.max(...series.map(({ unknowns }) => unknowns)),
    values: series.slice(1).map((row) => row[column]),
  };
}

/** A short run is repeated until about this many seconds are spent, so that a cold start does not count. */
const [SECONDS_OF_REPEATS, MOST_RUNS] = [2, 7];

async function solveRepeatedly(problem: Problem, overrides: Overrides): ReturnType<typeof solve> {
  const first = await solve(problem, overrides);
  const times = [first.seconds];
  while (times.length < Math.min(MOST_RUNS, SECONDS_OF_REPEATS / first.seconds))
    times.push((await solve(problem, overrides)).seconds);
  return { ...first, seconds: median(times) };
}

function draw(problem: Problem, curves: ReadonlyMap<string, Point[]>, folder: string): void {
  mkdirSync(folder, { recursive: true });
  for (const cost of ["seconds", "unknowns"] as const) {
    const chart = lineChart({
      title: problem.title,
      x: { label: cost, log: true },
      y: { label: `largest relative error of ${problem.column}`, log: true },
      curves: [...curves].map(([name, points]) => ({
        name,
        x: points.map((point) => point[cost]),
        y: points.map(({ error }) => error),
        style: "line-points",
      })),
    });
    writeFileSync(join(folder, `${problem.example}-${cost}.svg`), chart);
  }
}

export const workPrecisionSuite: Suite = {
  description: "Error against time and against unknowns, on one thread, without compiling",
  async *run({ only = "", plots }) {
    for (const problem of PROBLEMS.filter(({ example }) => example.includes(only))) {
      const converged = (await solve(problem, problem.reference)).values;
      const curves = new Map<string, Point[]>();
      for (const [method, runs] of Object.entries(problem.ladders)) {
        const points: Point[] = [];
        for (const overrides of runs) {
          const { values, seconds, unknowns } = await solveRepeatedly(problem, overrides);
          const error = Math.max(...converged.map((value, i) => Math.abs(values[i] / value - 1)));
          points.push({ seconds, unknowns, error });
          const row = { unknowns, seconds: rounded(seconds), error: error.toExponential(1) };
          yield { problem: problem.example, method, ...row };
        }
        curves.set(method, points);
      }
      draw(problem, curves, plots);
    }
  },
};
