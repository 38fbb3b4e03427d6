import { type Measurement, median, rounded, spread } from "../harness.ts";
import type { Reply } from "../python-peer.ts";

/** The two sides of a contest, each with its best settings. */
export interface Sides {
  ours(): Promise<Reply>;
  theirs(): Promise<Reply>;
  /** Throws unless both have solved the problem. */
  check(ours: readonly number[], theirs: readonly number[]): void;
  /** What was chosen for each, if there was a choice. */
  readonly settings?: string;
  close?(): void;
}

export interface Contest {
  readonly work: string;
  readonly peer: string;
  /** The peer's time over ours that we aim at. */
  readonly target: number;
  /** Left out of the quick form. */
  readonly slow?: boolean;
  /** For a peer that has no use for threads. */
  readonly isSerial?: boolean;
  /** The most rounds that are worth their time. */
  readonly mostRounds?: number;
  open(threads: number): Promise<Sides>;
}

/** The distance between two answers, over the size of the second. */
export const gap = (a: readonly number[], b: readonly number[]): number =>
  Math.hypot(...b.map((value, i) => a[i] - value)) / Math.hypot(...b);

export const agreeTo =
  (allowed: number): Sides["check"] =>
  (ours, theirs) => {
    if (!(gap(ours, theirs) <= allowed))
      throw new Error(`The answers differ: ${ours} and ${theirs}.`);
  };

/** The sides take turns, so that a change in the machine's speed hits both. The first round warms up. */
export async function hold(
  contest: Contest,
  threads: number,
  rounds: number,
): Promise<Measurement> {
  const sides = await contest.open(threads);
  const pairs: Reply[][] = [];
  try {
    while (pairs.length <= Math.min(rounds, contest.mostRounds ?? rounds)) {
      const [theirs, ours] = [await sides.theirs(), await sides.ours()];
      sides.check(ours.answer, theirs.answer);
      pairs.push([ours, theirs]);
    }
  } finally {
    sides.close?.();
  }
  const timed = pairs.slice(1).map((pair) => pair.map(({ seconds }) => seconds));
  const ratios = timed.map(([ours, theirs]) => theirs / ours);
  return {
    work: contest.work,
    peer: pairs[0][1].version ?? contest.peer,
    threads,
    "our ms": rounded(1000 * median(timed.map(([ours]) => ours))),
    "peer's ms": rounded(1000 * median(timed.map(([, theirs]) => theirs))),
    ratio: rounded(median(ratios)),
    spread: spread(ratios),
    target: contest.target,
    note: [median(ratios) < contest.target ? "missed" : [], sides.settings ?? []].flat().join("; "),
  };
}
