import { existsSync, readFileSync } from "node:fs";
import { cpus } from "node:os";
import { areaOf } from "@bravais/mesh";
import type { Listeners, Overrides, Row } from "../../api.ts";
import type { Geometry } from "../../backends/backend.ts";
import { readCase } from "../../case/read.ts";
import { resolveCase } from "../../case/resolve.ts";
import { type Solution, solutionOf } from "../../compare/errors.ts";
import { examplePath } from "../../examples.ts";
import { Runner } from "../../run.ts";
import { Session } from "../../session.ts";

export interface PfhubOptions extends Listeners {
  readonly overrides?: Overrides;
  /** Of the meshes in a study of the error. */
  readonly spacings?: readonly number[];
  /** The time steps of 7a. */
  readonly steps?: readonly number[];
  /** The number of random runs. */
  readonly runs?: number;
  /** Of the processor, in GHz. */
  readonly clock?: number;
}

/** One CSV file, and the two of its columns that are drawn. */
export interface PfhubTable {
  readonly name: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly number[])[];
  readonly chart: { readonly x: string; readonly y: string; readonly log?: boolean };
}

export interface Finding {
  readonly quantity: string;
  readonly value: number;
}

/** Yields each result once it is known, so that an interruption loses only the run under way. */
export type Study = AsyncGenerator<PfhubTable | Finding>;

export interface Trial extends Solution {
  readonly last: Row;
  readonly threads: number;
  readonly bytes: number;
}

/** The side of a grid's cell, or the root of the least element's area. */
export function meshSize({ grid, mesh }: Geometry): number {
  if (!mesh) return Math.min(...(grid?.size.map((side, axis) => side / grid.points[axis]) ?? []));
  let least = Infinity;
  for (let t = 0; 3 * t < mesh.triangles.length; t++) least = Math.min(least, areaOf(mesh, t));
  return (mesh.order ?? 1) * Math.sqrt(least);
}

const CPU_INFO = "/proc/cpuinfo";

/** Node reads the frequency driver, which a virtual machine lacks. Zero if nothing tells. */
function megahertz(): number {
  const info = existsSync(CPU_INFO) ? readFileSync(CPU_INFO, "utf8") : "";
  return cpus()[0]?.speed || Number(/^cpu MHz\s*: ([\d.]+)/m.exec(info)?.[1] ?? 0);
}

export const clockOf = ({ clock }: PfhubOptions): number => clock ?? megahertz() / 1000;

/**
 * Checks a variant of a benchmark's case at once, and returns what runs it. The user's overrides
 * replace the `usual` keys, and not those that the study varies.
 */
export function plan(
  benchmark: string,
  { overrides, onNotice, onProgress, signal }: PfhubOptions,
  label: string,
  varied: Overrides = {},
  usual: Overrides = {},
): () => Promise<Trial> {
  const source = readCase(examplePath(`pfhub-${benchmark}`), { ...usual, ...overrides, ...varied });
  return async () => {
    const session = await Session.open(resolveCase(source), {
      onNotice,
      signal,
      onProgress: (progress) => onProgress?.({ ...progress, label }),
    });
    try {
      const { series, summary } = await new Runner(session).complete();
      return {
        ...solutionOf(session, series),
        last: series[series.length - 1],
        threads: summary.threads,
        bytes: summary.solverMemoryBytes,
      };
    } finally {
      session.dispose();
    }
  };
}

export const seriesTable = (
  name: string,
  { series }: Trial,
  columns: readonly string[],
): PfhubTable => ({
  name,
  columns,
  rows: series.map((row) => columns.map((column) => row[column.replace("free_", "")])),
  chart: { x: columns[0], y: columns[1] },
});
