import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Case, Summary } from "@bravais/simulation";
import {
  CACHE,
  inProduct,
  type Measurement,
  MissingPeer,
  median,
  rounded,
  type Suite,
  spread,
} from "./harness.ts";
import { pfcRace, type Timing } from "./races.ts";

const AGREEMENT = 1e-8;

/** Debian's launchers, held to this machine's shared memory and loopback. The count of ranks follows. */
export const MPIEXEC = {
  openmpi: [
    ...["mpiexec.openmpi", "--allow-run-as-root", "--oversubscribe", "--mca", "pml", "ob1"],
    ...["--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo", "-n"],
  ],
  mpich: [
    ...["mpiexec.mpich", "-launcher", "fork", "-hosts", "127.0.0.1", "-iface", "lo"],
    ...["-genv", "UCX_TLS", "self,sm", "-n"],
  ],
};

export type Mpi = keyof typeof MPIEXEC;

function launch(mpi: Mpi, ranks: number, command: readonly (string | number)[]): string {
  const [launcher, ...args] = [...MPIEXEC[mpi], ranks, ...command].map(String);
  return execFileSync(launcher, args, { encoding: "utf8" });
}

/** Builds the hand-written C program, and returns a function that runs it. Debian's FFTW is built for Open MPI. */
export function buildFftwMpiPeer(): (side: number, steps: number, ranks: number) => Timing {
  const program = join(CACHE, "pfc_fftw_mpi");
  mkdirSync(CACHE, { recursive: true });
  const flags = [
    "-O3",
    "-march=native",
    "-fopenmp-simd",
    inProduct("benchmarks/pfc_fftw_mpi.c"),
    "-o",
    program,
  ];
  try {
    execFileSync("mpicc.openmpi", [...flags, "-lfftw3_mpi", "-lfftw3", "-lm"], { stdio: "pipe" });
  } catch (cause) {
    throw new MissingPeer("the C program needs Open MPI and FFTW-MPI", { cause });
  }
  return (side, steps, ranks) => {
    const wisdom = join(CACHE, `wisdom-pfc_fftw_mpi-${side}-${ranks}`);
    return JSON.parse(
      launch("openmpi", ranks, [program, side, steps, pfcRace(side, 3).step, wisdom]),
    );
  };
}

interface Trial {
  readonly side: number;
  readonly steps: number;
  readonly mpi: Mpi;
  readonly ranks: number;
  /** Of each rank. Default: one. */
  readonly threads?: number;
  /** Whether it writes frames, pictures, a checkpoint and a report. */
  readonly writes?: boolean;
}

/** Runs the command itself. Its time includes preparing the coefficients and measuring the energy. */
export function runOnRanks(trial: Trial): Timing & { bytes: number } {
  const { side, steps, mpi, ranks, threads = 1, writes } = trial;
  const { source, step, column } = pfcRace(side, 3);
  const end = steps * step;
  const whole: Case = {
    ...source,
    time: { end, step, scheme: "etd1" },
    solver: { engine: "native", threads },
    output: { ...(writes ? {} : source.output), every: end },
  };
  const folder = mkdtempSync(join(tmpdir(), "bravais-bench-"));
  try {
    const [path, out] = ["case.json", "out"].map((name) => join(folder, name));
    writeFileSync(path, JSON.stringify(whole));
    launch(mpi, ranks, [
      process.execPath,
      inProduct("bin/bravais.js"),
      "run",
      path,
      "--out",
      out,
      "--quiet",
    ]);
    const summary: Summary = JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));
    return {
      secondsPerStep: summary.timings.stepping / steps,
      energy: summary.lastRow?.[column] ?? Number.NaN,
      bytes: summary.peakMemoryBytes,
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * The first row is the single process that the others are measured against. The last, of two threads, shows
 * what a second core gives with nothing to exchange. It is started by MPICH, which binds it to no core.
 */
export async function* againstFftwMpi(
  side: number,
  steps: number,
  rounds: number,
): AsyncGenerator<Measurement> {
  const peer = buildFftwMpiPeer();
  const trials: Trial[] = [
    { side, steps, mpi: "openmpi", ranks: 1 },
    { side, steps, mpi: "openmpi", ranks: 2 },
    { side, steps, mpi: "mpich", ranks: 2 },
    { side, steps, mpi: "mpich", ranks: 1, threads: 2 },
  ];
  // All take turns, so that a change in the machine's speed hits them alike.
  const results = Array.from({ length: rounds }, () => {
    const peers = [1, 2].map((ranks) => peer(side, steps, ranks));
    return trials.map((trial) => {
      const [ours, theirs] = [runOnRanks(trial), peers[trial.ranks * (trial.threads ?? 1) - 1]];
      if (!(Math.abs(ours.energy / theirs.energy - 1) < AGREEMENT))
        throw new Error(`The energies differ: ${ours.energy} and ${theirs.energy}.`);
      return {
        seconds: ours.secondsPerStep,
        peerSeconds: theirs.secondsPerStep,
        bytes: ours.bytes,
      };
    });
  });
  const writing = trials.map((trial) => runOnRanks({ ...trial, steps: 2, writes: true }).bytes);
  const typical = (of: (round: (typeof results)[number]) => number): number =>
    rounded(median(results.map(of)));
  for (const [i, { mpi, ranks, threads = 1 }] of trials.entries()) {
    yield {
      grid: `${side}³`,
      ranks: ranks === 1 ? 1 : `${ranks}, ${mpi}`,
      threads,
      "native ms": typical((round) => 1000 * round[i].seconds),
      "speed-up": typical((round) => round[0].seconds / round[i].seconds),
      spread: spread(results.map((round) => round[0].seconds / round[i].seconds)),
      "FFTW-MPI ms": typical((round) => 1000 * round[i].peerSeconds),
      ratio: typical((round) => round[i].peerSeconds / round[i].seconds),
      "peak MB": typical((round) => round[i].bytes / 1e6),
      "share of one": typical((round) => round[i].bytes / round[0].bytes),
      "peak MB with output": rounded(writing[i] / 1e6),
      "share with output": rounded(writing[i] / writing[0]),
    };
  }
}

export const mpiSuite: Suite = {
  description: "One 3D PFC etd1 step on ranks, against C with FFTW-MPI on Open MPI",
  run: ({ full }) => againstFftwMpi(256, 48, full ? 5 : 3),
};
