import { type Case, examplePath, RunError, readCase, type Session } from "@bravais/simulation";
import { Driver, type Reply } from "../python-peer.ts";
import { withSession } from "../races.ts";
import { type Contest, gap, type Sides } from "./contest.ts";

// Contests to a given accuracy, in which each side takes the cheapest of its settings that reaches it.

interface Setting {
  readonly name: string;
  run(): Promise<Reply>;
}

type Test = (answer: readonly number[]) => boolean;

/** Each ladder goes from cheap to dear. The fastest of their first good rungs wins. */
async function cheapest(ladders: readonly (readonly Setting[])[], isGood: Test): Promise<Setting> {
  let best: { setting: Setting; seconds: number } | undefined;
  for (const ladder of ladders) {
    for (const setting of ladder) {
      const reply = await setting.run().catch((error) => {
        if (!(error instanceof RunError)) throw error;
      });
      if (best && reply && reply.seconds > best.seconds) break;
      if (!reply || !isGood(reply.answer)) continue;
      best = { setting, seconds: reply.seconds };
      break;
    }
  }
  if (!best) throw new Error("No setting reaches the accuracy.");
  return best.setting;
}

async function toAccuracy(
  driver: Driver,
  ladders: Record<"ours" | "theirs", readonly (readonly Setting[])[]>,
  isGood: Test,
): Promise<Sides> {
  try {
    const ours = await cheapest(ladders.ours, isGood);
    const theirs = await cheapest(ladders.theirs, isGood);
    return {
      ours: ours.run,
      theirs: theirs.run,
      check(...answers) {
        if (!answers.every(isGood)) throw new Error("An answer is not accurate enough.");
      },
      settings: `${ours.name} against ${theirs.name}`,
      close: () => driver.close(),
    };
  } catch (error) {
    driver.close();
    throw error;
  }
}

const timed = (source: Case, solve: (session: Session) => Promise<number[]>): Promise<Reply> =>
  withSession(source, async (session) => {
    const start = performance.now();
    const answer = await solve(session);
    return { seconds: (performance.now() - start) / 1000, answer };
  });

const SEED = { end: 100, density: -0.3, allowed: 1e-3 };
const STEP_COUNTS = [50, 70, 100, 140, 200, 280, 400, 560, 800, 1120, 1600, 2240];
/** For adaptive steps, which are our default. comfit has none. */
const TOLERANCES = [1e-2, 3e-3, 1e-3, 3e-4, 1e-4];

/** `blocks` of 12 × 7 cells are square grids at comfit's resolution. */
export const againstComfit = (blocks: number): Contest => ({
  work: `PFC seed to time ${SEED.end} within 0.1%, ${84 * blocks}²`,
  peer: "comfit",
  target: 15,
  slow: true,
  async open(threads) {
    const { end, density, allowed } = SEED;
    const [cells, points] = [[12 * blocks, 7 * blocks], 84 * blocks];
    const [x, y] = ["(x - Lx/2)", "(y - Ly/2)"];
    const crystal = `(cos(sqrt(3)/2 * ${x}) * cos(${y}/2) - cos(${y})/2)`;
    const formula = `${density} + 0.5 * ${crystal} * exp(-(${x}^2 + ${y}^2)/400)`;
    const size = [(cells[0] * 4 * Math.PI) / Math.sqrt(3), cells[1] * 4 * Math.PI];
    const solve = (time: Omit<Case["time"], "end">): Promise<Reply> =>
      timed(
        {
          model: { name: "pfc", r: -0.3 },
          domain: { size, points: [points, points] },
          initial: { kind: "formula", formula },
          time: { end, ...time },
          solver: { engine: "native", threads },
        },
        async (session) => {
          await session.advanceTo(end);
          const values = session.evaluate(session.resolved.model.fields[0]);
          return Array.from({ length: points }, (_, i) => values[i * (points + 1)] - density);
        },
      );
    const ladder = (scheme: string, run: (steps: number) => Promise<Reply>): Setting[] =>
      STEP_COUNTS.map((steps) => ({ name: `${steps} ${scheme} steps`, run: () => run(steps) }));
    const driver = new Driver("pfc_comfit.py", "comfit", threads);
    const { answer: converged } = await solve({ tolerance: 1e-8 });
    const ladders = {
      ours: [
        TOLERANCES.map((tolerance) => ({
          name: `adaptive etdrk4 at ${tolerance}`,
          run: () => solve({ tolerance }),
        })),
        ...["etdrk4", "etdrk2"].map((scheme) =>
          ladder(scheme, (steps) => solve({ scheme, step: end / steps })),
        ),
      ],
      theirs: ["ETD4RK", "ETD2RK"].map((scheme) =>
        ladder(scheme, (steps) => driver.ask({ cells, end, scheme, steps })),
      ),
    };
    return toAccuracy(driver, ladders, (answer) => gap(answer, converged) < allowed);
  },
});

/** The converged free energies of PFHub's problem 1b. */
const SPINODAL = { times: [20, 100], energies: [209.42, 129.91], allowed: 0.01 };
const GRIDS = [64, 80, 100, 128, 160, 200, 224, 256, 280, 320];

export const againstPyPde: Contest = {
  work: "PFHub 1b to time 100 within 1%",
  peer: "py-pde",
  target: 10,
  slow: true,
  // Its threads make it slower on a grid this small.
  isSerial: true,
  mostRounds: 3,
  async open(threads) {
    const { times, energies, allowed } = SPINODAL;
    const solve = (points: number): Promise<Reply> => {
      const overrides = { "domain.points": [points, points], "solver.threads": threads };
      return timed(readCase(examplePath("pfhub-1b"), overrides), async (session) => {
        const answer: number[] = [];
        for (const time of times) {
          await session.advanceTo(time);
          answer.push(session.measure().energy);
        }
        return answer;
      });
    };
    const ladder = (grids: number[], run: (points: number) => Promise<Reply>): Setting[][] => [
      grids.map((points) => ({ name: `${points}²`, run: () => run(points) })),
    ];
    const driver = new Driver("spinodal_pypde.py", "pde", threads);
    // Each grid costs py-pde a long compilation, and five-point differences are 1.6% off at 200².
    const ladders = {
      ours: ladder(GRIDS, solve),
      theirs: ladder(
        GRIDS.filter((points) => points > 200),
        (points) => driver.ask({ points, times }),
      ),
    };
    return toAccuracy(driver, ladders, (answer) =>
      energies.every((energy, i) => Math.abs(answer[i] / energy - 1) < allowed),
    );
  },
};
